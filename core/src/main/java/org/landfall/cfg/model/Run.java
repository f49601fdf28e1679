package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;

/** Instructions that were decoded in one go, and where control goes after the last. Jumps into it split it later. */
public final class Run {
    public final long start;

    /** Where this run's instruction lengths begin in the traversal's list of them. */
    final int firstInstruction;

    public int instructionCount;
    public long end;
    public FlowKind flow = FlowKind.NEXT;
    final LongArrayList targets = new LongArrayList(2);
    final List<EdgeKind> kinds = new ArrayList<>(2);
    public long[] callees = Resolution.NO_ADDRESSES;
    public long[] unreachableCases = Resolution.NO_ADDRESSES;

    public @Nullable Indirect indirect;

    public Run(long start, int firstInstruction) {
        this.start = start;
        this.firstInstruction = firstInstruction;
    }

    public void addEdge(EdgeKind kind, long target) {
        kinds.add(kind);
        targets.add(target);
    }

    public void addCallee(long callee) {
        callees = Arrays.copyOf(callees, callees.length + 1);
        callees[callees.length - 1] = callee;
    }
}
