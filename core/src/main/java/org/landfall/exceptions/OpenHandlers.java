package org.landfall.exceptions;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Function;
import org.landfall.ir.EdgeKind;
import org.landfall.runtime.Behaviours;
import org.landfall.runtime.Role;

/**
 * Which handler is the innermost open one at each block, relative to the function's entry. The caught stack is kept as
 * a graph: below a handler lies whatever was innermost where it began.
 */
final class OpenHandlers {
    /** Stands for the innermost handler that was open when the function was called, if any. */
    static final int CALLERS = -1;

    private static final int[] ONLY_CALLERS = {CALLERS};

    private final Function function;
    private final Behaviours behaviours;

    /** The blocks that begin a handler. Bit 0 of a set is the caller's, and bit n + 1 the nth of these. */
    private final IntArrayList handlers = new IntArrayList(0);

    private final IntArrayList closers = new IntArrayList(0);
    private @Nullable BitSet[] innermost = new BitSet[0];

    OpenHandlers(Function function, Behaviours behaviours) {
        this.function = function;
        this.behaviours = behaviours;
        for (int block = 0; block < function.blockCount(); block++) {
            Role role = function.flow(block).isCall() ? role(block) : Role.NONE;
            if (role == Role.BEGIN_CATCH) {
                handlers.add(block);
            } else if (role == Role.END_CATCH) {
                closers.add(block);
            }
        }
        if (!handlers.isEmpty()) {
            solve();
        }
    }

    /** The blocks that begin the handlers that can be innermost at {@code block}, and perhaps {@link #CALLERS}. */
    int[] at(int block) {
        BitSet set = handlers.isEmpty() ? null : innermost[block];
        if (set == null) {
            return ONLY_CALLERS;
        }
        return set.stream()
                .map(bit -> bit == 0 ? CALLERS : handlers.getInt(bit - 1))
                .toArray();
    }

    private Role role(int block) {
        return behaviours.roleAt(function.onlyCallee(block));
    }

    private void solve() {
        innermost = new BitSet[function.blockCount()];
        IntArrayList pending = new IntArrayList();
        merge(function.entryBlock(), only(0), pending);
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            BitSet before = innermost[block];
            if (before == null) {
                continue;
            }
            Role role = function.flow(block).isCall() ? role(block) : Role.NONE;
            BitSet after = role == Role.END_CATCH ? below(before) : before;
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                boolean opens = role == Role.BEGIN_CATCH && function.edgeKind(edge) != EdgeKind.UNWIND;
                merge(function.edgeTarget(edge), opens ? only(numberOf(block)) : after, pending);
            }
        }
    }

    private int numberOf(int handler) {
        return 1 + Arrays.binarySearch(handlers.elements(), 0, handlers.size(), handler);
    }

    private static BitSet only(int bit) {
        BitSet set = new BitSet();
        set.set(bit);
        return set;
    }

    private BitSet below(BitSet open) {
        BitSet result = new BitSet();
        for (int bit = open.nextSetBit(0); bit >= 0; bit = open.nextSetBit(bit + 1)) {
            BitSet under = bit == 0 ? only(0) : innermost[handlers.getInt(bit - 1)];
            if (under != null) {
                result.or(under);
            }
        }
        return result;
    }

    /** Sets are shared between blocks, and never changed once stored. */
    private void merge(int block, BitSet arriving, IntArrayList pending) {
        BitSet known = innermost[block];
        BitSet union = arriving;
        if (known != null) {
            union = (BitSet) known.clone();
            union.or(arriving);
        }
        if (!union.equals(known)) {
            innermost[block] = union;
            pending.add(block);
            if (known != null && role(block) == Role.BEGIN_CATCH) {
                pending.addAll(closers);
            }
        }
    }
}
