package org.landfall.unwind.itanium;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.HandlerTable;

/** The language-specific data area of one stretch of code, with the start of each of its call sites. */
record Lsda(List<CallSiteRecord> callSites, long[] starts, boolean damaged) implements HandlerTable {
    static Lsda of(List<CallSiteRecord> callSites, boolean damaged) {
        long[] starts = new long[callSites.size()];
        Arrays.setAll(starts, index -> callSites.get(index).start());
        return new Lsda(callSites, starts, damaged);
    }

    @Override
    public List<CallSiteRecord> overlapping(long start, long end) {
        int first = Sorted.floor(starts, start);
        first = first < 0 || callSites.get(first).end() <= start ? first + 1 : first;
        return callSites.subList(first, Math.max(first, Sorted.floor(starts, end - 1) + 1));
    }

    @Override
    public @Nullable CallSiteRecord forReturnAddress(long returnAddress) {
        int index = Sorted.floor(starts, returnAddress - 1);
        return index >= 0 && returnAddress <= callSites.get(index).end() ? callSites.get(index) : null;
    }
}
