package org.landfall.calls.points;

import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.VirtualTable;

/** What a pointer points to: a function, a word of a region, or with a stride any element of an array. */
final class Place {
    final Region region;
    final long offset;
    final int stride;

    /** What a load gives, once the place has been read or written. */
    @Nullable
    PointsTo content;
    /** What a store goes to. For an array it is a node apart, so that its elements do not run together. */
    @Nullable
    PointsTo stored;

    @Nullable
    Place previous;
    /** The vtable that it is the address point of. */
    final @Nullable VirtualTable table;

    /** Its bit in {@link PointsTo#refused}. */
    final int sort;

    Place(Region region, long offset, int stride, @Nullable VirtualTable table) {
        this.region = region;
        this.offset = offset;
        this.stride = stride;
        this.table = table;
        sort = region.kind == Region.Kind.CODE
                ? PointsTo.FUNCTIONS
                : table != null ? PointsTo.VTABLES : PointsTo.OBJECTS;
    }

    boolean isCode() {
        return sort == PointsTo.FUNCTIONS;
    }

    /** Whether {@code word} is one of this array's elements. */
    boolean spans(Place word) {
        long distance = word.offset - offset;
        return distance % stride == 0 && distance / stride >= 0;
    }
}
