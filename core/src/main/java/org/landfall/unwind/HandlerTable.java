package org.landfall.unwind;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The exception table of one stretch of code: which landing pad serves which calls, and with which clauses. */
public interface HandlerTable {
    /** In address order. */
    List<CallSiteRecord> callSites();

    /** Whether records may be missing, so that an unlisted call proves nothing. */
    boolean damaged();

    /** The records that cover any address from {@code start} up to {@code end}. */
    List<CallSiteRecord> overlapping(long start, long end);

    /** The record for the call that returns to {@code returnAddress}. The unwinder looks up the byte before it. */
    @Nullable
    CallSiteRecord forReturnAddress(long returnAddress);
}
