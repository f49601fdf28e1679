package org.landfall.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.landfall.image.Header;
import org.landfall.image.Image;
import org.landfall.image.Symbol;

/** Tells the libraries of the C and C++ runtimes from others, which may have the same names for files and functions. */
public final class RuntimeLibraries {
    /** Whose function an import is. */
    enum Provider {
        RUNTIME,
        OTHER,
        UNKNOWN
    }

    private static final String GLIBC = "libc.so.6";

    /** Android's C library has its parts under such names too, without a number. */
    private static final Pattern VERSIONED_C = Pattern.compile(
            "(lib(m|mvec|dl|rt|anl|pthread|util|resolv|gcc_s|atomic)|ld|ld64|ld-linux[-\\w]*)\\.so(\\.\\d)?");

    /** No program can have another library of these names, with or without versions. */
    private static final Pattern ANY_C =
            Pattern.compile("(libc|libc\\.musl-\\w+|ld-musl-\\w+|libunwind)\\.so(\\.\\d)*");

    private static final Pattern CXX = Pattern.compile("lib(stdc\\+\\+|c\\+\\+|c\\+\\+abi)\\.so(\\.\\d+)*");
    private static final List<String> VERSIONS = List.of("GLIBC_", "GLIBCXX_", "CXXABI_", "GCC_", "LIBATOMIC_", "LIBC");

    private RuntimeLibraries() {}

    /** Whether a library is one of those that are described rather than analysed. */
    public static boolean isOfC(String name, boolean definesVersions) {
        return ANY_C.matcher(name).matches()
                || (definesVersions && VERSIONED_C.matcher(name).matches());
    }

    /** Whether the file is itself a library of the C or C++ runtime. */
    public static boolean isRuntime(Image image) {
        return image.header().libraryNames().stream()
                .anyMatch(name -> isRuntime(name, false) || (isRuntime(name, true) && definesRuntimeVersions(image)));
    }

    private static boolean isRuntime(String name, boolean definesVersions) {
        return isOfC(name, definesVersions) || CXX.matcher(name).matches();
    }

    private static boolean definesRuntimeVersions(Image image) {
        return image.symbols().all().stream().anyMatch(symbol -> symbol.exported() && hasRuntimeVersion(symbol));
    }

    private static boolean hasRuntimeVersion(Symbol symbol) {
        return VERSIONS.stream().anyMatch(symbol.version()::startsWith);
    }

    /** Decides by the version that each import binds to, or else by the libraries that it can come from. */
    static Function<Symbol, Provider> providers(Header header) {
        List<String> needed = header.neededLibraries();
        boolean usesGlibc = needed.contains(GLIBC);
        // A library's imports may come from any file of the program that loads it.
        boolean needsOnlyRuntime = !header.library()
                && needed.stream().allMatch(name -> isRuntime(name, usesGlibc) && !isUnnumbered(name));
        Map<String, Boolean> runtimeNames = new HashMap<>();
        return symbol -> {
            if (!symbol.library().isEmpty()) {
                boolean named = runtimeNames.computeIfAbsent(symbol.library(), name -> isRuntime(name, true));
                return named && hasRuntimeVersion(symbol) ? Provider.RUNTIME : Provider.OTHER;
            }
            // All of glibc has versions. libc++ has none, but only reserved names.
            boolean mayBeRuntimes =
                    !usesGlibc || symbol.name().startsWith("_") || symbol.binding() == Symbol.Binding.WEAK;
            return needsOnlyRuntime && mayBeRuntimes ? Provider.RUNTIME : Provider.UNKNOWN;
        };
    }

    private static boolean isUnnumbered(String name) {
        return name.endsWith(".so") && VERSIONED_C.matcher(name).matches();
    }
}
