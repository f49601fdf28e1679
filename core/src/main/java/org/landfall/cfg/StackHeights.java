package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;

/**
 * The stack height at each transfer of control, from the code alone. A call that does not in fact return brings a wrong
 * height to whatever follows it, so each place takes its height from the path with the fewest calls.
 */
final class StackHeights {
    private record Path(long address, FrameUse state) {}

    private final Toolbox tools;
    private final LongPredicate inside;
    private final @Nullable Function function;
    private final Deque<Path> paths = new ArrayDeque<>();
    private final AddressMarks seen = new AddressMarks();
    private final Long2LongOpenHashMap heights = new Long2LongOpenHashMap();

    private StackHeights(long entry, LongPredicate inside, @Nullable Function function, Code code, Toolbox tools) {
        this.tools = tools;
        this.inside = inside;
        this.function = function;
        heights.defaultReturnValue(Fragment.UNKNOWN_HEIGHT);
        paths.add(new Path(entry, new FrameUse(code.abi())));
        while (!paths.isEmpty()) {
            follow(paths.poll());
        }
    }

    static StackHeights of(Function function, Code code, Toolbox tools) {
        return new StackHeights(function.entry(), at -> function.blockAround(at) >= 0, function, code, tools);
    }

    /** Over the direct jumps of a fragment that starts a function, before it has been explored. */
    static StackHeights of(Fragment fragment, Code code, Toolbox tools) {
        return new StackHeights(fragment.start(), fragment.range()::contains, null, code, tools);
    }

    /** The height just before the jump, call or return at {@code site}, or {@link Fragment#UNKNOWN_HEIGHT}. */
    long at(long site) {
        return heights.get(site);
    }

    private void follow(Path path) {
        FrameUse state = path.state();
        for (long address = path.address(); inside.test(address) && seen.add(address); ) {
            Instruction instruction = tools.decoder().decode(address);
            if (instruction.flow != Flow.NEXT) {
                heights.put(address, state.height());
                branchOut(instruction, state);
                return;
            }
            address = instruction.next();
            state.apply(tools.lowered());
        }
    }

    private void branchOut(Instruction instruction, FrameUse state) {
        Flow flow = instruction.flow;
        if (function != null) {
            followEdges(function, function.blockAround(instruction.address), state);
            return;
        }
        if (flow == Flow.JUMP || flow == Flow.BRANCH) {
            paths.addFirst(new Path(instruction.target, state.copy()));
        }
        if (flow == Flow.BRANCH || flow == Flow.SYSTEM_CALL) {
            paths.addFirst(new Path(instruction.next(), state));
        } else if (flow.isCall()) {
            paths.addLast(new Path(instruction.next(), state));
        }
    }

    private void followEdges(Function graph, int block, FrameUse state) {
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
