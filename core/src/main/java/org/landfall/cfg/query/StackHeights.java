package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.unwind.UnwindInfo;

/**
 * The stack height at each transfer of control, from the code alone. A call that does not in fact return brings a wrong
 * height to whatever follows it, so each place takes its height from the path with the fewest calls.
 */
public final class StackHeights {

    private final WorkerContext worker;
    private final LongPredicate inside;
    private final @Nullable FunctionCfg function;
    private final InstructionWalk<FrameUse> walk;
    private final Long2LongOpenHashMap heights = new Long2LongOpenHashMap();

    private StackHeights(
            long entry, LongPredicate inside, @Nullable FunctionCfg function, Code code, WorkerContext worker) {
        this.worker = worker;
        this.inside = inside;
        this.function = function;
        heights.defaultReturnValue(UnwindInfo.UNKNOWN_HEIGHT);
        walk = new InstructionWalk<>(worker, null, InstructionWalk.Revisit.NEVER);
        walk.run(entry, new FrameUse(code.abi()), this::step);
    }

    public static StackHeights of(FunctionCfg function, Code code, WorkerContext worker) {
        return new StackHeights(function.entry(), at -> function.blockAround(at) >= 0, function, code, worker);
    }

    /** Over the direct jumps of a fragment that starts a function, before it has been explored. */
    public static StackHeights of(Fragment fragment, Code code, WorkerContext worker) {
        return new StackHeights(fragment.start(), fragment.range()::contains, null, code, worker);
    }

    /** The height just before the jump, call or return at {@code site}, or {@link UnwindInfo#UNKNOWN_HEIGHT}. */
    public long at(long site) {
        return heights.get(site);
    }

    private boolean step(Decoded instruction, FrameUse state) {
        if (inside.test(instruction.address) && instruction.flow == FlowKind.NEXT) {
            state.apply(worker.lowered());
            walk.next(instruction.next(), state);
        } else if (inside.test(instruction.address)) {
            heights.put(instruction.address, state.height());
            branchOut(instruction, state);
        }
        return true;
    }

    private void branchOut(Decoded instruction, FrameUse state) {
        FlowKind flow = instruction.flow;
        if (function != null) {
            followEdges(function, function.blockAround(instruction.address), state);
            return;
        }
        if (flow == FlowKind.JUMP || flow == FlowKind.BRANCH) {
            walk.next(instruction.target, state.copy());
        }
        if (flow == FlowKind.BRANCH || flow == FlowKind.SYSTEM_CALL) {
            walk.next(instruction.next(), state);
        } else if (flow.isCall()) {
            walk.later(instruction.next(), state);
        }
    }

    private void followEdges(FunctionCfg graph, int block, FrameUse state) {
        boolean doubtful = graph.flow(block).isCall() || graph.flow(block).isIndirect();
        for (int edge = graph.firstEdge(block); edge < graph.firstEdge(block + 1); edge++) {
            long target = graph.start(graph.edgeTarget(edge));
            if (!doubtful) {
                walk.next(target, state.copy());
            } else if (graph.isOrdinary(edge)) {
                walk.later(target, state.copy());
            }
        }
    }
}
