package org.landfall.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.DynamicTable;
import org.landfall.elf.Image;
import org.landfall.elf.Imports;
import org.landfall.elf.Symbol;
import org.landfall.runtime.Behaviour.Source;

/** The behaviour of one image's imports, and of the runtime functions that it defines itself under their names. */
public final class Behaviours {
    private static final List<String> C_RUNTIME = List.of(
            "libc.",
            "libm.",
            "libmvec.",
            "libdl.",
            "librt.",
            "libpthread.",
            "libutil.",
            "libresolv.",
            "ld-",
            "ld.",
            "libgcc_s.",
            "libatomic.",
            "libunwind.");
    private static final List<String> CXX_RUNTIME = List.of("libstdc++.", "libc++.", "libc++abi.");
    private static final List<String> STANDARD_PREFIXES =
            List.of("_ZSt", "_ZNS", "_ZNKS", "_ZNVS", "_ZN9__gnu_cxx", "_ZN10__cxxabiv1", "_ZNK10__cxxabiv1");
    private static final List<Callback> CALLS_ANYTHING = List.of(new Callback(Callback.Kind.CALLS, Callback.ANY));
    private static final List<String> ANYTHING = List.of(Behaviour.ANY_TYPE);

    private final Imports imports;
    private final Behaviour[] imported;
    private final Map<Long, Behaviour> defined = new HashMap<>();
    private final boolean onlyRuntimeNeeded;

    public Behaviours(Image image) {
        imports = image.imports();
        onlyRuntimeNeeded = !image.isLibrary()
                && image.dynamic().strings(DynamicTable.NEEDED).stream().allMatch(Behaviours::isRuntime);
        imported = imports.symbols().stream().map(this::describe).toArray(Behaviour[]::new);
        for (Symbol symbol : image.symbols().all()) {
            Behaviour behaviour = symbol.isCode() ? Catalogue.named(symbol.name()) : null;
            if (behaviour != null && isReserved(symbol, behaviour, image)) {
                defined.put(symbol.address(), behaviour);
            }
        }
    }

    /** A program may have an {@code error} of its own; only the C library's is the one that is listed. */
    private static boolean isReserved(Symbol symbol, Behaviour behaviour, Image image) {
        if (behaviour.role() == Role.NONE && behaviour.callbacks().isEmpty()) {
            return false;
        }
        boolean isCLibrary =
                image.dynamic().strings(DynamicTable.SONAME).stream().anyMatch(Behaviours::isRuntime);
        boolean isStatic = !image.dynamic().has(DynamicTable.NEEDED);
        return symbol.name().startsWith("_") || isCLibrary || (isStatic && behaviour.role() != Role.EXIT_UNLESS_ZERO);
    }

    /** Whether a library, by its file name, is part of the C or C++ runtime. */
    public static boolean isRuntime(String library) {
        return startsWithAny(library, C_RUNTIME) || startsWithAny(library, CXX_RUNTIME);
    }

    /** Whether a symbol is a C++ or Rust one, whose function may throw. */
    public static boolean isMangled(String name) {
        return name.startsWith("_Z") || name.startsWith("_R");
    }

    private static boolean startsWithAny(String text, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (text.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    private Behaviour describe(Symbol symbol) {
        String name = symbol.name();
        boolean otherLibrary = !symbol.library().isEmpty() && !isRuntime(symbol.library());
        Behaviour listed = otherLibrary && !name.startsWith("_") ? null : Catalogue.matching(name);
        if (listed != null) {
            return listed;
        } else if (isMangled(name)) {
            Source source = startsWithAny(name, STANDARD_PREFIXES) ? Source.RUNTIME_DEFAULT : Source.UNKNOWN_LIBRARY;
            return new Behaviour(Role.NONE, true, ANYTHING, CALLS_ANYTHING, true, source);
        } else if (isRuntime(symbol.library()) || onlyRuntimeNeeded) {
            return new Behaviour(Role.NONE, true, List.of(), List.of(), false, Source.RUNTIME_DEFAULT);
        }
        return new Behaviour(Role.NONE, true, List.of(), CALLS_ANYTHING, true, Source.UNKNOWN_LIBRARY);
    }

    /** The behaviour of the import or runtime function at {@code address}; null for the file's ordinary code. */
    public @Nullable Behaviour at(long address) {
        int index = imports.indexOf(address);
        if (index >= 0) {
            return imported[index];
        }
        return defined.isEmpty() ? null : defined.get(address);
    }

    public Role roleAt(long address) {
        Behaviour behaviour = at(address);
        return behaviour == null ? Role.NONE : behaviour.role();
    }

    /** Whether the image imports or defines a function with this role. */
    public boolean anyHas(Role role) {
        return Stream.concat(Stream.of(imported), defined.values().stream()).anyMatch(each -> each.role() == role);
    }

    /** Adds a runtime function that was recognised without its name. Not for use while other threads read. */
    public void recognise(long address, Behaviour behaviour) {
        defined.putIfAbsent(address, behaviour);
    }
}
