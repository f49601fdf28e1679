package org.landfall.cfg;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.List;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionBuilder;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.model.Run;
import org.landfall.cfg.survey.Fragment;
import org.landfall.support.Sorted;

/** Removes unwind edges, for {@code --no-exceptions}: the graph that a disassembler without them would see. */
public final class UnwindPruning {
    private final FunctionCfg function;
    private final WorkerContext worker;
    private final IntArrayList lengths = new IntArrayList();

    private UnwindPruning(FunctionCfg function, WorkerContext worker) {
        this.function = function;
        this.worker = worker;
    }

    /** Without unwind edges and the blocks that only they lead to. {@code program} loses its exception tables. */
    public static Program of(Program program) {
        List<FunctionCfg> functions = program.code()
                .workers()
                .map(program.functions(), (worker, function) -> new UnwindPruning(function, worker).pruned());
        program.code().survey().fragments().forEach(Fragment::forgetHandlers);
        return program.withFunctions(functions);
    }

    private FunctionCfg pruned() {
        if (function.parts().stream().allMatch(part -> part.handlers() == null)) {
            return function;
        }
        BitSet ordinary = new BitSet();
        function.reach(function.entryBlock(), function::isOrdinary, ordinary);
        List<Run> runs = ordinary.stream().mapToObj(this::runOf).toList();
        long[] starts = runs.stream().mapToLong(run -> run.start).toArray();
        List<Fragment> parts = function.parts().stream()
                .filter(part -> Sorted.within(starts, part.range()).length > 0)
                .toList();
        return new FunctionCfg(function.entry(), new FunctionBuilder(runs, lengths, starts, List.of()), parts);
    }

    private Run runOf(int block) {
        Run run = new Run(function.start(block), lengths.size());
        run.end = function.end(block);
        run.flow = function.flow(block);
        run.indirect = function.indirect(block);
        run.unreachableCases = function.unreachableCases(block);
        for (long address = run.start; address < run.end; run.instructionCount++) {
            int length = worker.decoder().decode(address).length;
            lengths.add(length);
            address += length;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            run.addCallee(function.callee(block, index));
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.isOrdinary(edge)) {
                run.addEdge(function.edgeKind(edge), function.start(function.edgeTarget(edge)));
            }
        }
        return run;
    }
}
