package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;

/** Instructions that were decoded in one go, and where control goes after the last. Jumps into it split it later. */
final class Run {
    final long start;

    /** Where this run's instruction lengths begin in the traversal's list of them. */
    final int firstInstruction;

    int instructionCount;
    long end;
    Flow flow = Flow.NEXT;
    final LongArrayList targets = new LongArrayList(2);
    final List<EdgeKind> kinds = new ArrayList<>(2);
    long[] callees = Resolution.NO_ADDRESSES;
    long[] unreachableCases = Resolution.NO_ADDRESSES;

    @Nullable
    Indirect indirect;

    Run(long start, int firstInstruction) {
        this.start = start;
        this.firstInstruction = firstInstruction;
    }

    void addEdge(EdgeKind kind, long target) {
        kinds.add(kind);
        targets.add(target);
    }

    void addCallee(long callee) {
        callees = Arrays.copyOf(callees, callees.length + 1);
        callees[callees.length - 1] = callee;
    }
}
