package org.landfall.calls;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import org.landfall.cfg.Effects;
import org.landfall.cfg.Fragment;
import org.landfall.cfg.Function;
import org.landfall.cfg.Program;
import org.landfall.elf.Sorted;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Lsda;

/** The places where a frame that is already on the stack can be entered again. */
final class Resumptions {
    private Resumptions() {}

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
