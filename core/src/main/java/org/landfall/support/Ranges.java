package org.landfall.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A set of addresses, kept as sorted ranges that do not overlap. */
public final class Ranges {
    private final List<Range> ranges = new ArrayList<>();
    private final long[] starts;

    public Ranges(Collection<Range> parts) {
        List<Range> sorted = new ArrayList<>(parts);
        sorted.sort(Comparator.comparingLong(Range::start));
        for (Range next : sorted) {
            add(next);
        }
        starts = new long[ranges.size()];
        Arrays.setAll(starts, index -> ranges.get(index).start());
    }

    private void add(Range next) {
        if (next.end() <= next.start()) {
            return;
        }
        int last = ranges.size() - 1;
        if (last >= 0 && next.start() < ranges.get(last).end()) {
            Range previous = ranges.get(last);
            ranges.set(last, new Range(previous.start(), Math.max(previous.end(), next.end())));
        } else {
            ranges.add(next);
        }
    }

    public List<Range> list() {
        return ranges;
    }

    public boolean contains(long address) {
        return around(address) != null;
    }

    /** The parts of these ranges that {@code other} does not cover. */
    public List<Range> without(Ranges other) {
        List<Range> rest = new ArrayList<>();
        for (Range range : ranges) {
            long start = range.start();
            int index = Math.max(0, Sorted.floor(other.starts, start));
            for (; index < other.starts.length && other.starts[index] < range.end(); index++) {
                if (other.starts[index] > start) {
                    rest.add(new Range(start, other.starts[index]));
                }
                start = Math.max(start, other.ranges.get(index).end());
            }
            if (start < range.end()) {
                rest.add(new Range(start, range.end()));
            }
        }
        return rest;
    }

    /** The range that holds {@code address}, or null. */
    public @Nullable Range around(long address) {
        int index = Sorted.floor(starts, address);
        return index >= 0 && ranges.get(index).contains(address) ? ranges.get(index) : null;
    }
}
