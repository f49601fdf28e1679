package org.landfall.exceptions.abi;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.rtti.Matching;
import org.landfall.support.Range;

/** The two C++ runtimes, which differ in a few corners of the rules. */
public enum CxxRuntime {
    LIBSTDCXX,
    LIBCXXABI;

    private static final String PERSONALITY = "__gxx_personality_v0";
    /** The name of the base of libc++abi's descriptor classes, which no stripping removes. */
    private static final byte[] ONLY_IN_LIBCXXABI =
            "N10__cxxabiv116__shim_type_infoE".getBytes(StandardCharsets.US_ASCII);

    /** The runtimes that may read the file's tables: one, or both if the file shows no sign of either. */
    static Set<CxxRuntime> possibleFor(Image image) {
        Symbol imported = importedPersonality(image);
        if (needs(image, "libstdc++.")
                && (imported == null || !imported.version().isEmpty())) {
            return EnumSet.of(LIBSTDCXX);
        } else if (needs(image, "libc++")) {
            return EnumSet.of(LIBCXXABI);
        } else if (imported == null) {
            return EnumSet.of(holdsLibcxxabi(image) ? LIBCXXABI : LIBSTDCXX);
        }
        return EnumSet.allOf(CxxRuntime.class);
    }

    Matching matching() {
        return this == LIBSTDCXX ? Matching.ofLibstdcxx() : Matching.ofLibcxxabi();
    }

    private static @Nullable Symbol importedPersonality(Image image) {
        return image.imports().symbols().stream()
                .filter(symbol -> symbol.name().equals(PERSONALITY))
                .findFirst()
                .orElse(null);
    }

    /**
     * Whether libc++abi's personality routine is sure to be the one that reads the file's tables. A library takes that
     * of whichever program loads it, and an import of libstdc++'s has a version.
     */
    public static boolean isSurelyLibcxxabi(Image image) {
        if (image.header().library()) {
            return false;
        }
        Symbol imported = importedPersonality(image);
        if (imported == null) {
            return holdsLibcxxabi(image);
        }
        return imported.version().isEmpty() && needs(image, "libc++abi.") && !needs(image, "libstdc++.");
    }

    private static boolean needs(Image image, String library) {
        return image.header().neededLibraries().stream().anyMatch(name -> name.startsWith(library));
    }

    private static boolean holdsLibcxxabi(Image image) {
        ByteBuffer bytes = image.memory().bytes();
        ByteBuffer wanted = ByteBuffer.wrap(ONLY_IN_LIBCXXABI);
        for (Range range : image.layout().data().list()) {
            int first = image.memory().offsetOf(range.start());
            long end = first < 0 ? 0 : Math.min(bytes.limit(), first + range.size());
            for (int at = first; at >= 0 && at + ONLY_IN_LIBCXXABI.length <= end; at++) {
                if (bytes.get(at) == ONLY_IN_LIBCXXABI[0]
                        && bytes.slice(at, ONLY_IN_LIBCXXABI.length).equals(wanted)) {
                    return true;
                }
            }
        }
        return false;
    }
}
