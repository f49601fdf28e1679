package org.landfall.support;

import it.unimi.dsi.fastutil.longs.LongCollection;
import java.util.Arrays;

/** Sets of addresses, held as sorted arrays without repeats. */
public final class Sorted {
    private Sorted() {}

    public static long[] of(LongCollection values) {
        return of(values.toLongArray());
    }

    /** Reorders {@code values} while it works. */
    public static long[] of(long[] values) {
        Arrays.sort(values);
        int count = 0;
        for (long value : values) {
            if (count == 0 || values[count - 1] != value) {
                values[count++] = value;
            }
        }
        return count == values.length ? values : Arrays.copyOf(values, count);
    }

    public static long[] union(long[] first, long[] second) {
        long[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return of(both);
    }

    public static boolean contains(long[] sorted, long value) {
        return Arrays.binarySearch(sorted, value) >= 0;
    }

    /** The index of the last element that is at most {@code value}, or -1. */
    public static int floor(long[] sorted, long value) {
        int found = Arrays.binarySearch(sorted, value);
        return found >= 0 ? found : -found - 2;
    }

    /** The first element above {@code value}, or {@link Long#MAX_VALUE}. */
    public static long after(long[] sorted, long value) {
        int index = floor(sorted, value) + 1;
        return index < sorted.length ? sorted[index] : Long.MAX_VALUE;
    }

    /** The elements that lie in {@code range}. */
    public static long[] within(long[] sorted, Range range) {
        return Arrays.copyOfRange(sorted, floor(sorted, range.start() - 1) + 1, floor(sorted, range.end() - 1) + 1);
    }
}
