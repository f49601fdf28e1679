package org.landfall.exceptions.abi;

import org.landfall.image.Image;

/** The two C++ runtimes, which differ in a few corners of the rules. */
public enum CxxRuntime {
    LIBSTDCXX,
    LIBCXXABI;

    private static final String ONLY_IN_LIBCXXABI = "__cxa_decrement_exception_refcount";

    /** A file that shows no sign of either is taken to use libstdc++. */
    public static CxxRuntime of(Image image) {
        boolean needs = image.header().neededLibraries().stream().anyMatch(name -> name.startsWith("libc++"));
        boolean holds =
                image.symbols().all().stream().anyMatch(symbol -> symbol.name().equals(ONLY_IN_LIBCXXABI));
        return needs || holds ? LIBCXXABI : LIBSTDCXX;
    }
}
