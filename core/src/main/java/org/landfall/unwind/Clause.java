package org.landfall.unwind;

import java.util.List;

/** One record of an LSDA's action chain. Types are the addresses of their descriptors. */
public sealed interface Clause {
    /** The value that the pad receives when this clause applies. */
    int selector();

    record Cleanup() implements Clause {
        @Override
        public int selector() {
            return 0;
        }
    }

    record Catch(int selector, long type) implements Clause {}

    record CatchAll(int selector) implements Clause {}

    /** An exception specification: it applies to whatever matches none of the allowed types. */
    record Specification(int selector, List<Long> allowed) implements Clause {}
}
