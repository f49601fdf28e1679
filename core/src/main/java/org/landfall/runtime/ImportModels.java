package org.landfall.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.landfall.demangle.Demangler;
import org.landfall.runtime.FunctionModel.Source;

/** Chooses the model of an import, by its name and by the library that it binds to. */
final class ImportModels {
    private static final List<String> STANDARD_PREFIXES = List.of(
            "_ZSt",
            "_ZNS",
            "_ZNKS",
            "_ZNVS",
            "_ZNKRS",
            "_ZNOS",
            "_ZThn16_NS",
            "_ZTv0_n24_NS",
            "_ZNK9__gnu_cxx",
            "_ZN9__gnu_cxx",
            "_ZN10__cxxabiv1",
            "_ZNK10__cxxabiv1");
    private static final Callback CALLS_ANYTHING = new Callback(Callback.Kind.CALLS, Callback.ANY);
    private static final Callback CALLS_VIRTUALS = new Callback(Callback.Kind.VIRTUALS, Callback.ANY);
    private static final Callback KEEPS_ANYTHING = new Callback(Callback.Kind.HANDLER, Callback.ANY);
    private static final List<String> ANYTHING = List.of(FunctionModel.ANY_TYPE);
    private static final Set<Trait> CANCELLABLE = Set.of(Trait.CANCELLABLE);

    /** How a parameter that points to a function is mangled. */
    private static final Pattern FUNCTION_POINTER = Pattern.compile("P(Do)?F|St8function|3__18function");

    /** The first part of a name in demangled text, unless it is reserved, a keyword, or a type of the C library. */
    private static final Pattern OWN_NAME =
            Pattern.compile("(?<![:\\w~\\[])(?!(?:std|operator|const|volatile|noexcept|void"
                    + "|bool|char\\w*|wchar_t|signed|unsigned|short|int|long|float|double|true|false|decltype|nullptr|tm"
                    + "|pthread_\\w+|virtual|non|thunk|to)\\b)[A-Za-z]");

    private ImportModels() {}

    static FunctionModel of(String name, RuntimeLibraries.Provider provider) {
        boolean isRuntimes = provider == RuntimeLibraries.Provider.RUNTIME;
        boolean isStandard = STANDARD_PREFIXES.stream().anyMatch(name::startsWith);
        if (isStandard && !isRuntimes && hasForeignCode(name)) {
            // Another library has instantiated the template, with a type of its own whose code may do anything.
            return unknown(name);
        }
        FunctionModel listed = Catalogue.matching(name);
        if (listed != null && (isRuntimes || name.startsWith("_"))) {
            return listed;
        } else if (provider == RuntimeLibraries.Provider.OTHER) {
            return unknown(name);
        } else if (listed != null) {
            return listed.has(Trait.RESERVED) ? listed : listedOrUnknown(listed);
        } else if (isStandard) {
            List<Callback> callbacks = FUNCTION_POINTER.matcher(name).find()
                    ? List.of(CALLS_VIRTUALS, CALLS_ANYTHING)
                    : List.of(CALLS_VIRTUALS);
            return new FunctionModel(Role.NONE, true, ANYTHING, callbacks, CANCELLABLE, Source.RUNTIME_DEFAULT);
        }
        return isRuntimes && !FunctionModels.isMangled(name)
                ? new FunctionModel(Role.NONE, true, List.of(), List.of(), Set.of(), Source.RUNTIME_DEFAULT)
                : unknown(name);
    }

    /** A polymorphic allocator is the library's own type, but calls a memory resource that can be anybody's. */
    private static boolean hasForeignCode(String name) {
        return name.contains("polymorphic_allocator")
                || OWN_NAME.matcher(Demangler.demangle(name)).find();
    }

    private static FunctionModel unknown(String name) {
        List<String> thrown = FunctionModels.isMangled(name) ? ANYTHING : List.of();
        return new FunctionModel(Role.NONE, true, thrown, List.of(CALLS_ANYTHING), CANCELLABLE, Source.UNKNOWN_LIBRARY);
    }

    /** All that the C library's function of this name can do, and all that any other can. */
    private static FunctionModel listedOrUnknown(FunctionModel listed) {
        List<Callback> callbacks = new ArrayList<>(listed.callbacks());
        callbacks.add(CALLS_ANYTHING);
        Role role = listed.role() == Role.EXIT_UNLESS_ZERO ? Role.NONE : listed.role();
        return new FunctionModel(role, true, listed.thrown(), callbacks, listed.traits(), Source.UNKNOWN_LIBRARY)
                .with(Trait.CANCELLABLE);
    }

    /** The model under a user's declaration. A function that lets no callback's exception out may still call them. */
    static FunctionModel declared(FunctionModel before, Declarations.Entry entry) {
        List<Callback> callbacks = new ArrayList<>(before.callbacks());
        if (entry.only()) {
            callbacks.removeIf(each -> each.kind() == Callback.Kind.CALLS || each.kind() == Callback.Kind.VIRTUALS);
            callbacks.addAll(before.callsBack() ? List.of(KEEPS_ANYTHING) : List.of());
        }
        Set<Trait> traits = entry.thrown().isEmpty() ? Set.of() : before.traits();
        return new FunctionModel(Role.NONE, before.returns(), entry.thrown(), callbacks, traits, Source.DECLARED);
    }
}
