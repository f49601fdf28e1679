package org.landfall.calls.returns;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.Effects;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.cfg.query.NonLocalJumps;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.FlowKind;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.itanium.Lsda;

/** The places where a frame that is already on the stack can be entered again. */
public final class Resumptions {
    private Resumptions() {}

    /** Sorted: the pads and the returns of {@code setjmp} that a return instruction of {@code function} can reach. */
    static long[] byReturnsOf(FunctionCfg function, Program program) {
        Set<Rest> kinds = program.code().workers().with(worker -> kindsOfReturn(function, program.code(), worker));
        return Sorted.union(
                kinds.contains(Rest.UNWINDER) ? pads(program) : new long[0],
                kinds.contains(Rest.LONG_JUMP) ? afterSetJump(program) : new long[0]);
    }

    private static Set<Rest> kindsOfReturn(FunctionCfg function, Code code, WorkerContext worker) {
        FunctionValues values = new FunctionValues(code, function, worker);
        Set<Rest> kinds = EnumSet.noneOf(Rest.class);
        for (int block = 0; block < function.blockCount(); block++) {
            if (function.flow(block) == FlowKind.RETURN) {
                kinds.add(NonLocalJumps.ofReturn(values, block, code.abi()));
            }
        }
        return kinds;
    }

    /** The sorted return addresses of the calls that can return twice. */
    public static long[] afterSetJump(Program program) {
        LongArrayList addresses = new LongArrayList();
        program.code()
                .workers()
                .map(
                        program.functions(),
                        (worker, function) -> afterSetJump(new Effects(program.code(), function, worker)))
                .forEach(addresses::addAll);
        return Sorted.of(addresses);
    }

    private static LongArrayList afterSetJump(Effects effects) {
        FunctionCfg function = effects.function();
        LongArrayList addresses = new LongArrayList(0);
        for (int block = 0; block < function.blockCount(); block++) {
            if (function.flow(block).isCall() && effects.returnsTwice(block)) {
                addresses.add(function.end(block));
            }
        }
        return addresses;
    }

    /** Every landing pad, sorted. */
    public static long[] pads(Program program) {
        LongArrayList pads = new LongArrayList();
        for (Fragment fragment : program.code().survey().fragments()) {
            Lsda lsda = fragment.lsda();
            for (CallSiteRecord site : lsda == null ? List.<CallSiteRecord>of() : lsda.callSites()) {
                if (site.pad() != 0) {
                    pads.add(site.pad());
                }
            }
        }
        return Sorted.of(pads);
    }
}
