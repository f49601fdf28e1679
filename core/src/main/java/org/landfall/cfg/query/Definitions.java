package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.support.IntWorklist;

/** Finds the blocks that last wrote a register, by walking backwards. It is far cheaper than interpreting the way. */
final class Definitions {
    /** Stands for the function's caller among the blocks that define a register. */
    static final int CALLER = -1;

    private static final long NOT_READ = -1;

    private final FunctionCfg function;
    private final Predecessors predecessors;
    private final Effects effects;
    private final long[] written;

    Definitions(FunctionCfg function, Predecessors predecessors, Effects effects) {
        this.function = function;
        this.predecessors = predecessors;
        this.effects = effects;
        written = new long[function.blockCount()];
        Arrays.fill(written, NOT_READ);
    }

    /**
     * The blocks whose own instructions give {@code register} its value on entry to {@code start}; null if a call may.
     */
    @Nullable
    IntArrayList reaching(int start, int register) {
        IntArrayList found = new IntArrayList(2);
        IntWorklist sources = new IntWorklist(new BitSet());
        enter(start, sources, found);
        return sources.allMatch(source -> passesThrough(source, register, sources, found)) ? found : null;
    }

    /** Returns false if a call at the end of {@code block} may set the register. */
    private boolean passesThrough(int block, int register, IntWorklist sources, IntArrayList found) {
        if (isChangedAfter(block, register)) {
            return false;
        } else if ((writes(block) & Abi.bit(register)) != 0) {
            found.add(block);
        } else {
            enter(block, sources, found);
        }
        return true;
    }

    private void enter(int block, IntWorklist sources, IntArrayList found) {
        if (block == function.entryBlock() && !found.contains(CALLER)) {
            found.add(CALLER);
        }
        for (int index = 0; index < predecessors.count(block); index++) {
            sources.add(predecessors.source(block, index));
        }
    }

    private boolean isChangedAfter(int block, int register) {
        FlowKind flow = function.flow(block);
        if (flow == FlowKind.SYSTEM_CALL
                || flow == FlowKind.BREAKPOINT
                || effects.code().survey().padsCoverTraps()) {
            return true;
        } else if (!flow.isCall()) {
            return false;
        }
        // Outlined code and readers of the program counter change registers that a real callee would save.
        Abi abi = effects.code().abi();
        long changed = abi.addressesInPairs() ? abi.callerSaved() | effects.clobbered(block) : abi.callerSaved();
        return (changed & Abi.bit(register)) != 0;
    }

    private long writes(int block) {
        if (written[block] == NOT_READ) {
            written[block] = effects.worker().written(function.start(block), function.end(block));
        }
        return written[block];
    }
}
