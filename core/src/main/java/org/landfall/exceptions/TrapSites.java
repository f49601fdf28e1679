package org.landfall.exceptions;

import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Fragment;
import org.landfall.cfg.Function;
import org.landfall.cfg.Toolbox;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Lsda;

/**
 * The sites of a file built with {@code -fnon-call-exceptions}, where a signal handler's exception comes out of the
 * instruction that trapped. Each such instruction under a pad is a site; one more stands for all that pass.
 */
final class TrapSites {
    private TrapSites() {}

    static void add(Graph graph, Frame frame, Frame handlers, Toolbox tools) {
        Function function = frame.function();
        boolean passes = false;
        for (int block = 0; block < function.blockCount(); block++) {
            Fragment part = function.partAt(function.start(block));
            Lsda lsda = part == null ? null : part.lsda();
            for (long address = function.start(block); address < function.end(block); ) {
                Instruction instruction = tools.decoder().decode(address);
                CallSite row = lsda == null ? null : lsda.forReturnAddress(address + 1);
                boolean lands = row != null && row.pad() != 0;
                boolean mayPass = !lands && !passes && (lsda == null || row != null);
                if ((lands || mayPass) && canTrap(instruction, tools.lowered())) {
                    graph.add(site(frame, block, address, row, handlers));
                    passes |= mayPass;
                }
                address = instruction.next();
            }
        }
    }

    private static Site site(Frame frame, int block, long address, @Nullable CallSite row, Frame handlers) {
        Site site = new Site(frame, block, address, address);
        site.kind = Site.Kind.TRAP;
        site.row = row;
        site.callees = new Frame[] {handlers};
        return site;
    }

    /** Memory accesses can, and so can whatever the IR does not model, such as a division. */
    private static boolean canTrap(Instruction instruction, Ops ops) {
        boolean traps = instruction.flow == Flow.TRAP || (ops.size() == 0 && !instruction.padding);
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            traps |= op == Op.LOAD || op == Op.STORE || op == Op.CLOBBER || op == Op.CONSUME;
        }
        return traps;
    }
}
