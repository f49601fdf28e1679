package org.landfall.exceptions.abi;

import org.landfall.image.Image;
import org.landfall.image.Symbol;

/** The two C++ runtimes, which differ in a few corners of the rules. */
public enum CxxRuntime {
    LIBSTDCXX,
    LIBCXXABI;

    private static final String PERSONALITY = "__gxx_personality_v0";
    private static final String ONLY_IN_LIBCXXABI = "__cxa_decrement_exception_refcount";

    /** A file that shows no sign of either is taken to use libstdc++. */
    public static CxxRuntime of(Image image) {
        return needs(image, "libc++") || holdsLibcxxabi(image) ? LIBCXXABI : LIBSTDCXX;
    }

    /**
     * Whether libc++abi's personality routine is sure to be the one that reads the file's tables. A library takes that
     * of whichever program loads it, and an import of libstdc++'s has a version.
     */
    public static boolean isSurelyLibcxxabi(Image image) {
        if (image.header().library()) {
            return false;
        }
        Symbol imported = image.imports().symbols().stream()
                .filter(symbol -> symbol.name().equals(PERSONALITY))
                .findFirst()
                .orElse(null);
        if (imported == null) {
            return holdsLibcxxabi(image);
        }
        return imported.version().isEmpty() && needs(image, "libc++abi.") && !needs(image, "libstdc++.");
    }

    private static boolean needs(Image image, String library) {
        return image.header().neededLibraries().stream().anyMatch(name -> name.startsWith(library));
    }

    private static boolean holdsLibcxxabi(Image image) {
        return image.symbols().all().stream().anyMatch(symbol -> symbol.name().equals(ONLY_IN_LIBCXXABI));
    }
}
