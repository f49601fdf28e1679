package org.landfall.image;

import org.landfall.support.Range;

/** A stretch of memory. Its first {@code fileSize} bytes come from {@code offset} in the file; the rest are zero. */
public record Segment(
        long offset,
        long address,
        long fileSize,
        long memorySize,
        long alignment,
        boolean executable,
        boolean writable) {
    /** The addresses whose bytes come from the file. */
    public Range stored() {
        return new Range(address, address + fileSize);
    }

    /** The addresses in memory, the zero-filled tail included. */
    public Range range() {
        return new Range(address, address + memorySize);
    }
}
