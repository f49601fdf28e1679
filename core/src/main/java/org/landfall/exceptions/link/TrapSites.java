package org.landfall.exceptions.link;

import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.HandlerTable;

/**
 * The sites at which a signal handler's exception comes out of the instruction that was interrupted. Each such
 * instruction under a pad is a site. One more stands for all that pass, and one for all that the table does not list.
 */
final class TrapSites {
    private TrapSites() {}

    /** Unless signals arrive {@code anywhere}, only the instructions that can trap count, and the table lists those. */
    static void add(Graph graph, Frame frame, Frame handlers, boolean anywhere, WorkerContext worker) {
        FunctionCfg function = frame.function();
        boolean needsPassing = true;
        boolean needsUnlisted = anywhere;
        for (int block = 0; block < function.blockCount(); block++) {
            Fragment part = function.partAt(function.start(block));
            HandlerTable table = part == null ? null : part.handlers();
            for (long address = function.start(block); address < function.end(block); ) {
                Decoded instruction = worker.decoder().decode(address);
                CallSiteRecord row = table == null ? null : table.forReturnAddress(address + 1);
                boolean lands = row != null && row.pad() != 0;
                boolean unlisted = table != null && row == null;
                if ((lands || (unlisted ? needsUnlisted : needsPassing))
                        && (anywhere || canTrap(instruction, worker.lowered()))) {
                    graph.add(Site.ofTrap(frame, block, address, row, handlers));
                    needsUnlisted &= !unlisted;
                    needsPassing &= lands || unlisted;
                }
                address = instruction.next();
            }
        }
    }

    /** Memory accesses can, and so can whatever the IR does not model, such as a division. */
    private static boolean canTrap(Decoded instruction, Ops ops) {
        boolean traps = instruction.flow == FlowKind.TRAP || (ops.size() == 0 && !instruction.padding);
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            traps |= op == Op.LOAD || op == Op.STORE || op == Op.CLOBBER || op == Op.CONSUME;
        }
        return traps;
    }
}
