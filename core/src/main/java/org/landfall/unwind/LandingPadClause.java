package org.landfall.unwind;

import java.util.List;

/** One record of an LSDA's action chain. Types are the addresses of their descriptors. */
public sealed interface LandingPadClause {
    /** The value that the pad receives when this clause applies. */
    int selector();

    record Cleanup() implements LandingPadClause {
        @Override
        public int selector() {
            return 0;
        }
    }

    record Catch(int selector, long type) implements LandingPadClause {}

    record CatchAll(int selector) implements LandingPadClause {}

    /** An exception specification: it applies to whatever matches none of the allowed types. */
    record Specification(int selector, List<Long> allowed) implements LandingPadClause {}
}
