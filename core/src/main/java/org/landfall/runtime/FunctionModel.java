package org.landfall.runtime;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What one library function does.
 *
 * @param thrown the mangled types that it throws of its own; {@code "*"} stands for any
 * @param source where the model comes from
 */
public record FunctionModel(
        Role role, boolean returns, List<String> thrown, List<Callback> callbacks, Set<Trait> traits, Source source) {
    public static final String ANY_TYPE = "*";

    public enum Source {
        /** The function is described by name. */
        LISTED,
        /** It belongs to the C or C++ runtime, which starts no thread and keeps no callback without saying so. */
        RUNTIME_DEFAULT,
        /** Nothing is known about its library. */
        UNKNOWN_LIBRARY,
        /** The user said what it throws. */
        DECLARED
    }

    /** Whether the exceptions of a function that it is given pass through it. */
    public boolean callsBack() {
        return callbacks.stream().anyMatch(callback -> callback.kind() == Callback.Kind.CALLS);
    }

    /** Whether it gets memory from {@code operator new}, and so calls the new handler. */
    public boolean allocates() {
        return returns && source == Source.LISTED && thrown.contains("St9bad_alloc");
    }

    public static FunctionModel of(Role role, boolean returns) {
        return new FunctionModel(role, returns, List.of(), List.of(), Set.of(), Source.LISTED);
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    FunctionModel with(Trait trait) {
        Set<Trait> more = EnumSet.of(trait);
        more.addAll(traits);
        return new FunctionModel(role, returns, thrown, callbacks, more, source);
    }
}
