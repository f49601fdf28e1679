package org.landfall.runtime;

import java.util.List;

/**
 * What one library function does.
 *
 * @param thrown the mangled types that it throws of its own; {@code "*"} stands for any
 * @param cancellable whether a cancelled thread starts to unwind in it
 * @param source where this knowledge comes from
 */
public record Behaviour(
        Role role, boolean returns, List<String> thrown, List<Callback> callbacks, boolean cancellable, Source source) {
    public static final String ANY_TYPE = "*";

    public enum Source {
        /** The function is described by name. */
        LISTED,
        /** It belongs to the C or C++ runtime, which starts no thread and keeps no callback without saying so. */
        RUNTIME_DEFAULT,
        /** Nothing is known about its library. */
        UNKNOWN_LIBRARY
    }

    public static Behaviour of(Role role, boolean returns) {
        return new Behaviour(role, returns, List.of(), List.of(), false, Source.LISTED);
    }
}
