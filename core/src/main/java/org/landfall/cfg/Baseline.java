package org.landfall.cfg;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.List;
import org.landfall.elf.Sorted;
import org.landfall.ir.EdgeKind;

/** The program as an analysis sees it that knows nothing of exceptions. */
public final class Baseline {
    private final Function function;
    private final Toolbox tools;
    private final IntArrayList lengths = new IntArrayList();

    private Baseline(Function function, Toolbox tools) {
        this.function = function;
        this.tools = tools;
    }

    /** Without unwind edges and the blocks that only they lead to. {@code program} loses its exception tables. */
    public static Program of(Program program) {
        List<Function> functions = program.code()
                .workers()
                .map(program.functions(), (tools, function) -> new Baseline(function, tools).pruned());
        program.code().survey().fragments().forEach(Fragment::forgetLsda);
        return program.withFunctions(functions);
    }

    private Function pruned() {
        if (function.parts().stream().allMatch(part -> part.lsda() == null)) {
            return function;
        }
        List<Run> runs = ordinaryBlocks().stream().mapToObj(this::runOf).toList();
        long[] starts = runs.stream().mapToLong(run -> run.start).toArray();
        List<Fragment> parts = function.parts().stream()
                .filter(part -> Sorted.within(starts, part.range()).length > 0)
                .toList();
        return new Function(function.entry(), new FunctionBuilder(runs, lengths, starts, List.of()), parts);
    }

    private BitSet ordinaryBlocks() {
        BitSet reached = new BitSet();
        reached.set(function.entryBlock());
        IntArrayList pending = IntArrayList.of(function.entryBlock());
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (function.edgeKind(edge) != EdgeKind.UNWIND && !reached.get(function.edgeTarget(edge))) {
                    reached.set(function.edgeTarget(edge));
                    pending.add(function.edgeTarget(edge));
                }
            }
        }
        return reached;
    }

    private Run runOf(int block) {
        Run run = new Run(function.start(block), lengths.size());
        run.end = function.end(block);
        run.flow = function.flow(block);
        run.indirect = function.indirect(block);
        run.unreachableCases = function.unreachableCases(block);
        for (long address = run.start; address < run.end; run.instructionCount++) {
            int length = tools.decoder().decode(address).length;
            lengths.add(length);
            address += length;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            run.addCallee(function.callee(block, index));
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.edgeKind(edge) != EdgeKind.UNWIND) {
                run.addEdge(function.edgeKind(edge), function.start(function.edgeTarget(edge)));
            }
        }
        return run;
    }
}
