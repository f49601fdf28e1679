package org.landfall.calls.returns;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.Effects;
import org.landfall.cfg.query.NonLocalJumps;
import org.landfall.support.Lazy;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;

/** The targets of non-local jumps: landing pads, and the returns of {@code setjmp}. Thread-safe. */
public final class Resumptions {
    private final Program program;
    private final Lazy<SharedSet> afterSetJump = new Lazy<>(() -> set("longjmp", returnsOfSetJump()));
    private final Lazy<SharedSet> pads = new Lazy<>(() -> set("unwinder", allPads()));

    public Resumptions(Program program) {
        this.program = program;
    }

    /** The return addresses of the calls that can return twice. */
    public SharedSet afterSetJump() {
        return afterSetJump.get();
    }

    /** Every landing pad. */
    public SharedSet pads() {
        return pads.get();
    }

    /** Sorted: the pads and the returns of {@code setjmp} that a return instruction of {@code function} can reach. */
    long[] byReturnsOf(FunctionCfg function) {
        Code code = program.code();
        Set<Rest> kinds = code.workers().with(worker -> NonLocalJumps.ofReturns(code, function, worker));
        return Sorted.union(
                kinds.contains(Rest.UNWINDER) ? pads().members() : new long[0],
                kinds.contains(Rest.LONG_JUMP) ? afterSetJump().members() : new long[0]);
    }

    private static SharedSet set(String method, LongStream places) {
        return new SharedSet(method, List.of(new Group(Sorted.of(places.toArray()))), false);
    }

    private LongStream returnsOfSetJump() {
        return program.code().workers().map(program.functions(), this::returnsOfSetJump).stream()
                .flatMapToLong(Arrays::stream);
    }

    private long[] returnsOfSetJump(WorkerContext worker, FunctionCfg function) {
        Effects effects = new Effects(program.code(), function, worker);
        return IntStream.range(0, function.blockCount())
                .filter(block -> function.flow(block).isCall() && effects.returnsTwice(block))
                .mapToLong(function::end)
                .toArray();
    }

    private LongStream allPads() {
        return program.code().survey().fragments().stream()
                .flatMap(fragment -> fragment.callSites().stream())
                .mapToLong(CallSiteRecord::pad)
                .filter(pad -> pad != 0);
    }
}
