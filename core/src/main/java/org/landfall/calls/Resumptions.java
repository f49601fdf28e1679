package org.landfall.calls;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.Code;
import org.landfall.cfg.Effects;
import org.landfall.cfg.Fragment;
import org.landfall.cfg.Function;
import org.landfall.cfg.FunctionValues;
import org.landfall.cfg.Indirect.Rest;
import org.landfall.cfg.NonLocalJumps;
import org.landfall.cfg.Program;
import org.landfall.cfg.Toolbox;
import org.landfall.elf.Sorted;
import org.landfall.ir.Flow;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Lsda;

/** The places where a frame that is already on the stack can be entered again. */
final class Resumptions {
    private Resumptions() {}

    /** Sorted: the pads and the returns of {@code setjmp} that a return instruction of {@code function} can reach. */
    static long[] byReturnsOf(Function function, Program program) {
        Set<Rest> kinds = program.code().workers().with(tools -> kindsOfReturn(function, program.code(), tools));
        return Sorted.union(
                kinds.contains(Rest.UNWINDER) ? pads(program) : new long[0],
                kinds.contains(Rest.LONG_JUMP) ? afterSetJump(program) : new long[0]);
    }

    private static Set<Rest> kindsOfReturn(Function function, Code code, Toolbox tools) {
        FunctionValues values = new FunctionValues(code, function, tools);
        Set<Rest> kinds = EnumSet.noneOf(Rest.class);
        for (int block = 0; block < function.blockCount(); block++) {
            if (function.flow(block) == Flow.RETURN) {
                kinds.add(NonLocalJumps.ofReturn(values, block, code.abi()));
            }
        }
        return kinds;
    }

    /** The sorted return addresses of the calls that can return twice. */
    static long[] afterSetJump(Program program) {
        LongArrayList addresses = new LongArrayList();
        program.code()
                .workers()
                .map(
                        program.functions(),
                        (tools, function) -> afterSetJump(new Effects(program.code(), function, tools)))
                .forEach(addresses::addAll);
        return Sorted.of(addresses);
    }

    private static LongArrayList afterSetJump(Effects effects) {
        Function function = effects.function();
        LongArrayList addresses = new LongArrayList(0);
        for (int block = 0; block < function.blockCount(); block++) {
            if (function.flow(block).isCall() && effects.returnsTwice(block)) {
                addresses.add(function.end(block));
            }
        }
        return addresses;
    }

    /** Every landing pad, sorted. */
    static long[] pads(Program program) {
        LongArrayList pads = new LongArrayList();
        for (Fragment fragment : program.code().survey().fragments()) {
            Lsda lsda = fragment.lsda();
            for (CallSite site : lsda == null ? List.<CallSite>of() : lsda.callSites()) {
                if (site.pad() != 0) {
                    pads.add(site.pad());
                }
            }
        }
        return Sorted.of(pads);
    }
}
