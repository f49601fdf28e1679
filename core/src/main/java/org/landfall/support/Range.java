package org.landfall.support;

/** The addresses from {@code start} up to, but not including, {@code end}. */
public record Range(long start, long end) {
    public boolean contains(long address) {
        return Long.compareUnsigned(address - start, end - start) < 0;
    }

    public long size() {
        return end - start;
    }
}
