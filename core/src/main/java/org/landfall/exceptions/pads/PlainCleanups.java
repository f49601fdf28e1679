package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.ir.EdgeKind;
import org.landfall.runtime.Role;
import org.landfall.support.IntWorklist;

/**
 * The pads of one function that only run destructors and resume. Each falls into the next, so walking them one by one
 * would be quadratic; this works back from the resumes once.
 */
final class PlainCleanups {
    private final Code code;
    private final FunctionCfg function;

    /** The blocks of pads whose ordinary edges were followed. */
    private final BitSet passed = new BitSet();

    /** The blocks that lead to a handler, a return, or an exception that can be caught. */
    private final BitSet involved = new BitSet();

    private final Predecessors predecessors;
    private final int[][] resumes;

    PlainCleanups(Code code, FunctionCfg function, IntArrayList pads) {
        this.code = code;
        this.function = function;
        resumes = new int[function.blockCount()][];
        Arrays.fill(resumes, PadOutcome.NO_BLOCKS);
        predecessors = new Predecessors(function);
        IntArrayList resuming = new IntArrayList();
        IntWorklist involving = new IntWorklist(involved);
        explore(pads, resuming, involving);
        involving.drain(block -> addSources(block, involving));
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

    private void explore(IntArrayList pads, IntArrayList resuming, IntWorklist involving) {
        IntWorklist blocks = new IntWorklist(new BitSet());
        pads.forEach((int pad) -> blocks.add(pad));
        blocks.drain(block -> {
            Role role = code.models().roleAt(function.onlyCallee(block));
            if (role == Role.RESUME) {
                resuming.add(block);
            } else if (role == Role.BEGIN_CATCH
                    || PadWalker.leavesFunction(function, block, role)
                    || PadWalker.canComeBack(code, function, block)) {
                involving.add(block);
            } else {
                passed.set(block);
                function.addSuccessors(block, function::isOrdinary, blocks);
            }
        });
    }

    private void markResuming(int resume) {
        int[] alone = {resume};
        IntWorklist blocks = new IntWorklist();
        blocks.add(resume);
        blocks.drain(block -> {
            int known = resumes[block].length;
            resumes[block] = known == 0 ? alone : Arrays.copyOf(resumes[block], known + 1);
            resumes[block][known] = resume;
            addSources(block, blocks);
        });
    }

    private void addSources(int block, IntWorklist blocks) {
        for (int index = 0; index < predecessors.count(block); index++) {
            int source = predecessors.source(block, index);
            if (passed.get(source) && predecessors.kind(block, index) != EdgeKind.UNWIND) {
                blocks.add(source);
            }
        }
    }
}
