package org.landfall.cfg;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.landfall.cfg.Explorer.Explored;
import org.landfall.elf.Range;
import org.landfall.elf.Sorted;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;
import org.landfall.values.Point;

/**
 * Finds tail calls in code without call frames, where a jump was first followed as if it stayed in the function. A
 * tail call has the stack as it was on entry, and goes to code that keeps the calling convention and stands apart.
 */
final class TailCalls {
    private final Knowledge knowledge;
    private final Code code;
    private final Function function;
    private final Toolbox tools;
    private final Range extent;

    private TailCalls(Knowledge knowledge, Function function, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.function = function;
        this.tools = tools;
        extent = new Range(function.entry(), Sorted.after(knowledge.entries.sorted(), function.entry()));
    }

    static List<Long> targets(Knowledge knowledge, List<Explored> functions) {
        List<Long> targets = new ArrayList<>();
        knowledge
                .code
                .workers()
                .map(functions, (tools, each) -> new TailCalls(knowledge, each.function(), tools).find())
                .forEach(targets::addAll);
        return targets;
    }

    private List<Long> find() {
        List<Long> targets = new ArrayList<>();
        FunctionValues values = new FunctionValues(code, function, tools);
        for (int block = 0; block < function.blockCount(); block++) {
            int target = function.flow(block) == Flow.JUMP ? function.successor(block, EdgeKind.JUMP) : -1;
            if (target >= 0 && isOwn(function.start(block)) && isCandidate(block, target)) {
                Point point = values.whole().at(block);
                OptionalLong height = point == null ? OptionalLong.empty() : point.stackHeight();
                if (height.orElse(-1) == 0 && EntryCheck.keepsConvention(function.start(target), code, tools)) {
                    targets.add(function.start(target));
                }
            }
        }
        return targets;
    }

    private boolean isOwn(long address) {
        return extent.contains(address);
    }

    private boolean isCandidate(int from, int target) {
        long address = function.start(target);
        if (code.survey().fragmentAt(address) != null || knowledge.entries.contains(address)) {
            return false;
        } else if (!isOwn(address)) {
            return !returnsIntoFunction(target);
        }
        boolean aligned = address % code.abi().functionAlignment() == 0;
        return aligned && target > from && isOnlyWayAcross(target);
    }

    /** A cold part jumps back; so does nothing else. */
    private boolean returnsIntoFunction(int target) {
        long end = Sorted.after(knowledge.entries.sorted(), function.start(target));
        for (int block = target; block < function.blockCount() && function.start(block) < end; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int to = function.edgeTarget(edge);
                if (isOwn(function.start(to)) && to != function.entryBlock()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether the code before {@code boundary} and the code from it on are linked by plain jumps to it alone. */
    private boolean isOnlyWayAcross(int boundary) {
        for (int block = function.entryBlock();
                block < function.blockCount() && isOwn(function.start(block));
                block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int to = function.edgeTarget(edge);
                boolean crosses = isOwn(function.start(to)) && (block < boundary) != (to < boundary);
                if (crosses && (to != boundary || function.flow(block) != Flow.JUMP)) {
                    return false;
                }
            }
        }
        return true;
    }
}
