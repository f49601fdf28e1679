package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.AddressMarks;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.Decoded;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.unwind.UnwindInfo;

/**
 * The stack height at each transfer of control, from the code alone. A call that does not in fact return brings a wrong
 * height to whatever follows it, so each place takes its height from the path with the fewest calls.
 */
public final class StackHeights {
    private record Path(long address, FrameUse state) {}

    private final WorkerContext worker;
    private final LongPredicate inside;
    private final @Nullable FunctionCfg function;
    private final Deque<Path> paths = new ArrayDeque<>();
    private final AddressMarks seen = new AddressMarks();
    private final Long2LongOpenHashMap heights = new Long2LongOpenHashMap();

    private StackHeights(
            long entry, LongPredicate inside, @Nullable FunctionCfg function, Code code, WorkerContext worker) {
        this.worker = worker;
        this.inside = inside;
        this.function = function;
        heights.defaultReturnValue(UnwindInfo.UNKNOWN_HEIGHT);
        paths.add(new Path(entry, new FrameUse(code.abi())));
        while (!paths.isEmpty()) {
            follow(paths.poll());
        }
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

    private void follow(Path path) {
        FrameUse state = path.state();
        for (long address = path.address(); inside.test(address) && seen.add(address); ) {
            Decoded instruction = worker.decoder().decode(address);
            if (instruction.flow != FlowKind.NEXT) {
                heights.put(address, state.height());
                branchOut(instruction, state);
                return;
            }
            address = instruction.next();
            state.apply(worker.lowered());
        }
    }

    private void branchOut(Decoded instruction, FrameUse state) {
        FlowKind flow = instruction.flow;
        if (function != null) {
            followEdges(function, function.blockAround(instruction.address), state);
            return;
        }
        if (flow == FlowKind.JUMP || flow == FlowKind.BRANCH) {
            paths.addFirst(new Path(instruction.target, state.copy()));
        }
        if (flow == FlowKind.BRANCH || flow == FlowKind.SYSTEM_CALL) {
            paths.addFirst(new Path(instruction.next(), state));
        } else if (flow.isCall()) {
            paths.addLast(new Path(instruction.next(), state));
        }
    }

    private void followEdges(FunctionCfg graph, int block, FrameUse state) {
        boolean doubtful = graph.flow(block).isCall() || graph.flow(block).isIndirect();
        for (int edge = graph.firstEdge(block); edge < graph.firstEdge(block + 1); edge++) {
            Path path = new Path(graph.start(graph.edgeTarget(edge)), state.copy());
            if (!doubtful) {
                paths.addFirst(path);
            } else if (graph.edgeKind(edge) != EdgeKind.UNWIND) {
                paths.addLast(path);
            }
        }
    }
}
