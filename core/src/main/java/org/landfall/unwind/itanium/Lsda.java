package org.landfall.unwind.itanium;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.dwarf.CallFrame;

/** The language-specific data area of one call frame: which pad serves which calls, and for what. */
public final class Lsda {
    private final List<CallSiteRecord> callSites;
    private final long[] starts;
    private final boolean damaged;

    private Lsda(List<CallSiteRecord> callSites, boolean damaged) {
        this.callSites = callSites;
        this.damaged = damaged;
        starts = new long[callSites.size()];
        Arrays.setAll(starts, index -> callSites.get(index).start());
    }

    /** The data of {@code frame}, or null if it has none. */
    public static @Nullable Lsda of(CallFrame frame, Image image) {
        if (frame.lsda() == 0) {
            return null;
        }
        LsdaReader reader = new LsdaReader(frame, image);
        try {
            reader.read();
            return new Lsda(reader.callSites(), false);
        } catch (MalformedException problem) {
            image.warnings().damaged("the exception table of the code at " + Hex.of(frame.start()), problem);
            return new Lsda(reader.callSites(), true);
        }
    }

    /** In address order. */
    public List<CallSiteRecord> callSites() {
        return callSites;
    }

    public boolean hasPads() {
        return callSites.stream().anyMatch(site -> site.pad() != 0);
    }

    /** Whether rows may be missing, so that an unlisted call proves nothing. */
    public boolean damaged() {
        return damaged;
    }

    /** The rows that cover any address from {@code start} up to {@code end}. */
    public List<CallSiteRecord> overlapping(long start, long end) {
        int first = Sorted.floor(starts, start);
        first = first < 0 || callSites.get(first).end() <= start ? first + 1 : first;
        return callSites.subList(first, Math.max(first, Sorted.floor(starts, end - 1) + 1));
    }

    /** The row for the call that returns to {@code returnAddress}. The unwinder looks up the byte before it. */
    public @Nullable CallSiteRecord forReturnAddress(long returnAddress) {
        int index = Sorted.floor(starts, returnAddress - 1);
        return index >= 0 && returnAddress <= callSites.get(index).end() ? callSites.get(index) : null;
    }
}
