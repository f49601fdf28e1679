package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;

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

    /** The blocks whose own instructions give {@code register} its value on entry to {@code start}; null if a call may. */
    @Nullable
    IntArrayList reaching(int start, int register) {
        IntArrayList found = new IntArrayList(2);
        IntArrayList pending = IntArrayList.of(start);
        BitSet seen = new BitSet();
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            if (block == function.entryBlock() && !found.contains(CALLER)) {
                found.add(CALLER);
            }
            for (int edge = predecessors.first(block); edge < predecessors.first(block + 1); edge++) {
                int source = predecessors.source(edge);
                if (seen.get(source)) {
                    continue;
                } else if (isChangedAfter(source, register)) {
                    return null;
                }
                seen.set(source);
                ((writes(source) & Abi.bit(register)) != 0 ? found : pending).add(source);
            }
        }
        return found;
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
            long mask = 0;
            for (long address = function.start(block); address < function.end(block); ) {
                address = effects.worker().decoder().decode(address).next();
                mask |= effects.worker().lowered().written();
            }
            written[block] = mask;
        }
        return written[block];
    }
}
