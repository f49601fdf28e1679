package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.EdgeKind;
import org.landfall.runtime.Role;

/**
 * The pads of one function that only run destructors and resume. Each falls into the next, so walking them one by one
 * would be quadratic; this works back from the resumes once.
 */
final class PlainCleanups {
    private final Code code;
    private final FunctionCfg function;
    private final BitSet reached = new BitSet();

    /** The blocks that lead to a handler, a return, or an exception that can be caught. */
    private final BitSet involved = new BitSet();

    private final int[][] resumes;

    // The edges into each block, as linked lists; entry 0 ends a list.
    private final int[] firstArrival;
    private final IntArrayList sources = IntArrayList.of(0);
    private final IntArrayList nextArrivals = IntArrayList.of(0);

    PlainCleanups(Code code, FunctionCfg function, IntArrayList pads) {
        this.code = code;
        this.function = function;
        resumes = new int[function.blockCount()][];
        Arrays.fill(resumes, PadOutcome.NO_BLOCKS);
        firstArrival = new int[function.blockCount()];
        IntArrayList resuming = new IntArrayList();
        IntArrayList involving = new IntArrayList();
        explore(new IntArrayList(pads), resuming, involving);
        markInvolved(involving);
        resuming.forEach(this::markResuming);
    }

    /** Null if the pad does more than clean up. */
    @Nullable
    PadOutcome outcome(int pad) {
        // Copies, so that the outcome does not keep this object's tables alive.
        Code file = code;
        FunctionCfg graph = function;
        return involved.get(pad)
                ? null
                : new PadOutcome(
                        pad,
                        resumes[pad],
                        () -> new PadWalker(file, graph, pad).anySelector().blocks());
    }

    private void explore(IntArrayList pending, IntArrayList resuming, IntArrayList involving) {
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            if (reached.get(block)) {
                continue;
            }
            reached.set(block);
            Role role = code.models().roleAt(function.onlyCallee(block));
            if (role == Role.RESUME) {
                resuming.add(block);
            } else if (role == Role.BEGIN_CATCH
                    || PadWalker.leavesFunction(function, block, role)
                    || PadWalker.canComeBack(code, function, block)) {
                involving.add(block);
            } else {
                follow(block, pending);
            }
        }
    }

    private void follow(int block, IntArrayList pending) {
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.edgeKind(edge) != EdgeKind.UNWIND) {
                int target = function.edgeTarget(edge);
                nextArrivals.add(firstArrival[target]);
                firstArrival[target] = sources.size();
                sources.add(block);
                pending.add(target);
            }
        }
    }

    private void markInvolved(IntArrayList pending) {
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            if (!involved.get(block)) {
                involved.set(block);
                addSources(block, pending);
            }
        }
    }

    private void markResuming(int resume) {
        int[] alone = {resume};
        IntArrayList pending = IntArrayList.of(resume);
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            int[] known = resumes[block];
            if (known.length == 0) {
                resumes[block] = alone;
            } else if (known[known.length - 1] != resume) {
                resumes[block] = Arrays.copyOf(known, known.length + 1);
                resumes[block][known.length] = resume;
            } else {
                continue;
            }
            addSources(block, pending);
        }
    }

    private void addSources(int block, IntArrayList pending) {
        for (int arrival = firstArrival[block]; arrival != 0; arrival = nextArrivals.getInt(arrival)) {
            pending.add(sources.getInt(arrival));
        }
    }
}
