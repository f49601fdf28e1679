package org.landfall.calls.points;

import org.jspecify.annotations.Nullable;

/** A block of memory that pointers can lead into, or the code of a file. Regions compare by identity. */
final class Region {
    enum Kind {
        /** Whatever tracing has lost sight of. */
        OUTSIDE,
        /** The functions and imports of a file. */
        CODE,
        /** All data of a file; an offset is an address. */
        STATIC,
        /** What one call allocates. */
        HEAP,
        FRAME
    }

    final Kind kind;
    final int id;
    /** The position of the file among the modules, for code and static data. */
    final int file;
    /** 0 if it is not known. */
    final long size;
    /** For an array, the size of an element: all elements are one. Else 0. */
    final int period;

    /** The latest of the places that have been read or written, without and with a stride. */
    @Nullable
    Place cells;

    @Nullable
    Place arrays;

    Region(Kind kind, int id, int file, long size, int period) {
        this.kind = kind;
        this.id = id;
        this.file = file;
        this.size = size;
        this.period = period;
    }
}
