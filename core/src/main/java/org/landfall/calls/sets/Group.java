package org.landfall.calls.sets;

/** Addresses that belong to the same target sets. A group is one node of the call graph, and compares by identity. */
public final class Group {
    private final long[] members;

    public Group(long[] members) {
        this.members = members;
    }

    /** Sorted functions and imports; or, for a jump to a frame that is already there, places within functions. */
    public long[] members() {
        return members;
    }
}
