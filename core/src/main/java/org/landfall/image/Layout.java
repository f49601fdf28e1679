package org.landfall.image;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/**
 * Which addresses hold what. Sections sharpen the answer, but segments suffice: a range that only a section can give is
 * then missing.
 *
 * @param stubs the linker's import stubs
 * @param data where the program's own pointers may be stored
 * @param constant memory that is read-only, or becomes so after relocation
 * @param constantSections the sections of the program's own constants; no array crosses the end of one
 * @param offsetTables the slots that code loads addresses from
 * @param startUpLists the arrays of initialisers and finalisers
 * @param fromSections whether {@code code} is known to hold little but code
 */
public record Layout(
        Ranges code,
        Ranges stubs,
        Ranges data,
        Ranges constant,
        Ranges constantSections,
        Ranges offsetTables,
        Ranges startUpLists,
        Map<Landmark, Range> landmarks,
        boolean fromSections) {
    /** What each format has a name or a header of its own for. */
    public enum Landmark {
        /** The main section of code, which some tables measure from. */
        TEXT,
        /** The code as it was before an optimiser of binaries wrote new copies of some or all of its functions. */
        SUPERSEDED_TEXT,
        CALL_FRAMES,
        CALL_FRAME_INDEX,
        GO_FUNCTIONS,
        GO_BUILD_INFO
    }

    public @Nullable Range find(Landmark landmark) {
        return landmarks.get(landmark);
    }

    /** The first address of a landmark, or 0. */
    public long startOf(Landmark landmark) {
        Range range = find(landmark);
        return range == null ? 0 : range.start();
    }
}
