package org.landfall.image;

import java.util.List;
import org.landfall.support.Range;

/**
 * What a file says about how it is loaded and started.
 *
 * @param positionIndependent whether every absolute pointer in the file has a relocation
 * @param library whether the file is meant to be loaded by programs that are not known
 * @param globalOffsetTable the address that position-independent code measures its offsets from, or 0
 * @param dynamic whether the file needs libraries, even if their names cannot be read
 * @param libraryNames what other files call this one when they need it
 */
public record Header(
        Machine machine,
        long entry,
        boolean positionIndependent,
        boolean library,
        long globalOffsetTable,
        boolean dynamic,
        List<String> neededLibraries,
        List<String> libraryNames,
        FunctionList initialisers,
        FunctionList finalisers) {
    /** The functions for the loader to call: one that the header names, or 0, and those that some arrays point to. */
    public record FunctionList(long function, List<Range> arrays) {}
}
