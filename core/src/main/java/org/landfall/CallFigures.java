package org.landfall;

import java.util.Objects;
import java.util.stream.IntStream;
import org.landfall.calls.IndirectTargets;
import org.landfall.calls.returns.ReturnEdges;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DebugInfo;
import org.landfall.ir.FlowKind;

/** How precise a call graph is. Indirect tail calls count as calls. */
public final class CallFigures {
    /**
     * The average number of targets in one graph.
     *
     * @param calls of the indirect calls that need a bound
     * @param returns of the return instructions
     * @param branches of all indirect calls, indirect jumps and returns
     */
    public record Averages(double calls, double returns, double branches) {}

    private final Program program;
    private int openCalls;
    private int describedCalls;
    private int typedCalls;
    private int listedCalls;
    private int importCalls;
    private int tableJumps;
    private int returns;
    private final Averages base;
    private final Averages untyped;
    private final Averages refined;

    CallFigures(Analysis analysis, ReturnEdges edges) {
        program = analysis.module.program();
        IndirectTargets targets = analysis.module.targets();
        program.functions().forEach(function -> count(function, targets));
        ReturnEdges.Sets any = (function, block) -> targets.anyFunction();
        base = measure(any, targets.returnEdges(any));
        refined = measure(targets::at, edges);
        untyped =
                typedCalls == 0 ? refined : measure(targets::withoutTypes, targets.returnEdges(targets::withoutTypes));
    }

    private void count(FunctionCfg function, IndirectTargets targets) {
        returns += returnsIn(function);
        DebugInfo debugInfo = targets.debugInfo();
        for (int block : function.indirectBlocks()) {
            Indirect how = Objects.requireNonNull(function.indirect(block));
            if (how.callsOthers()) {
                openCalls++;
                describedCalls += debugInfo != null
                                && !debugInfo.framesAt(function.last(block)).isEmpty()
                        ? 1
                        : 0;
                typedCalls += targets.isTyped(function, block) ? 1 : 0;
            } else if (program.image().imports().contains(function.onlyCallee(block))) {
                importCalls++;
            } else if (how.method().equals(Indirect.JUMP_TABLE)) {
                tableJumps++;
            } else if (how.rest() == Indirect.Rest.NONE) {
                listedCalls++;
            }
        }
    }

    private static int returnsIn(FunctionCfg function) {
        return (int) IntStream.range(0, function.blockCount())
                .filter(block -> function.flow(block) == FlowKind.RETURN)
                .count();
    }

    private Averages measure(ReturnEdges.Sets sets, ReturnEdges edges) {
        long ofCalls = 0;
        long ofReturns = 0;
        long ofOthers = 0;
        for (var function : program.functions()) {
            int own = returnsIn(function);
            ofReturns += own == 0 ? 0 : (long) own * edges.count(function);
            for (int block : function.indirectBlocks()) {
                Indirect how = Objects.requireNonNull(function.indirect(block));
                if (how.callsOthers()) {
                    ofCalls += targetCount(function, block, Objects.requireNonNull(sets.at(function, block)));
                } else if (how.rest() == Indirect.Rest.NONE) {
                    int labels = function.firstEdge(block + 1) - function.firstEdge(block);
                    ofOthers +=
                            function.calleeCount(block) + (function.flow(block).isCall() ? 0 : labels);
                }
            }
        }
        int all = openCalls + listedCalls + importCalls + tableJumps + returns;
        return new Averages(
                mean(ofCalls, openCalls), mean(ofReturns, returns), mean(ofCalls + ofReturns + ofOthers, all));
    }

    private static long targetCount(FunctionCfg function, int block, SharedSet set) {
        return set.size()
                + IntStream.range(0, function.calleeCount(block))
                        .filter(index -> !set.contains(function.callee(block, index)))
                        .count();
    }

    private static double mean(long sum, int count) {
        return count == 0 ? 0 : (double) sum / count;
    }

    /** The indirect calls whose targets do not follow from values, and so need a bound. */
    public int openCalls() {
        return openCalls;
    }

    /** Those of {@link #openCalls} that are in code with debug information. */
    public int describedCalls() {
        return describedCalls;
    }

    /** Those of {@link #openCalls} whose target has a type on every path. */
    public int typedCalls() {
        return typedCalls;
    }

    /** The indirect calls whose targets follow from values, except for {@link #importCalls}. */
    public int listedCalls() {
        return listedCalls;
    }

    /** The indirect calls of one import, outside the linker's stubs. */
    public int importCalls() {
        return importCalls;
    }

    public int tableJumps() {
        return tableJumps;
    }

    /** The number of return instructions. */
    public int returns() {
        return returns;
    }

    /** With every open call reaching every function that is address-taken or exported. */
    public Averages base() {
        return base;
    }

    /** With vtable slots and register use, as for a stripped file. */
    public Averages untyped() {
        return untyped;
    }

    /** The graph itself. */
    public Averages refined() {
        return refined;
    }
}
