package org.landfall.unwind;

import java.util.List;

/**
 * A row of an LSDA's call-site table.
 *
 * @param pad the landing pad, or 0 if exceptions pass through
 * @param clauses the action chain, innermost first; a pad without actions has a single cleanup
 */
public record CallSiteRecord(long start, long end, long pad, List<LandingPadClause> clauses) {
    /** Whether the pad can be entered for anything but a cleanup. */
    public boolean selects() {
        for (LandingPadClause clause : clauses) {
            if (clause.selector() != 0) {
                return true;
            }
        }
        return false;
    }
}
