package org.landfall.cfg.entries;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.EntryCheck;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;

/**
 * Searches code that no function covers, in address order, so that a function claims its cases before the pointers to
 * them are tried. Code that starts no function, such as a pad whose table is gone, is stepped over. After bytes that
 * are no code, only addresses that something points to are tried.
 */
final class Gaps {
    private final DiscoveryState discovery;
    private final Code code;
    private final Validation validation;
    private final Range gap;
    private final WorkerContext worker;

    private Gaps(DiscoveryState discovery, Ranges covered, Range gap, WorkerContext worker) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.validation = new Validation(discovery, covered, worker);
        this.gap = gap;
        this.worker = worker;
    }

    static List<FunctionCfg> functionsIn(Range gap, DiscoveryState discovery, Ranges covered, WorkerContext worker) {
        return new Gaps(discovery, covered, gap, worker).search();
    }

    private List<FunctionCfg> search() {
        List<FunctionCfg> found = new ArrayList<>();
        boolean inData = false;
        for (long address = skipFill(gap.start()); address < gap.end(); ) {
            FunctionCfg function = functionAt(address);
            if (function != null) {
                found.add(function);
            }
            long end = function != null ? endOf(function) : pastLiteral(endOfRun(address));
            inData = function == null && (inData || end == 0);
            address = inData ? Sorted.after(discovery.taken, address) : skipFill(end);
        }
        return found;
    }

    private @Nullable FunctionCfg functionAt(long address) {
        boolean taken = Sorted.contains(discovery.taken, address);
        boolean conventional = taken
                ? EntryCheck.keepsConvention(address, discovery, worker)
                : EntryCheck.keepsConventionStrictly(address, discovery, worker);
        FunctionCfg function = conventional ? validation.at(address) : null;
        return function != null && (taken || validation.standsAlone(function)) ? function : null;
    }

    /** Where the blocks that follow the entry without a hole end. */
    private long endOf(FunctionCfg function) {
        long end = function.end(function.entryBlock());
        for (int block = function.entryBlock() + 1; block < function.blockCount(); block++) {
            if (function.start(block) > end && function.start(block) > skipFill(end)) {
                break;
            }
            end = Math.max(end, function.end(block));
        }
        return end;
    }

    /** A veneer may be followed by the word that it loads its destination from. */
    private long pastLiteral(long address) {
        boolean isRead =
                Sorted.contains(code.survey().dataReferences(), address) && !Sorted.contains(discovery.taken, address);
        return address != 0 && isRead && code.abi().linkRegister() >= 0
                ? address + code.abi().wordSize()
                : address;
    }

    /** The next place where a function could start after the code at {@code start}, or 0 if that is not code. */
    private long endOfRun(long start) {
        long address = start;
        while (address < gap.end()) {
            Decoded instruction = worker.decoder().decode(address);
            FlowKind flow = instruction.flow;
            long target = instruction.target;
            address = instruction.next();
            if (flow == FlowKind.INVALID) {
                return 0;
            } else if (flow.isCall() ? mayEndFunction(flow, target, address) : !continues(flow)) {
                break;
            }
        }
        return address;
    }

    private static boolean continues(FlowKind flow) {
        return flow == FlowKind.NEXT || flow == FlowKind.BRANCH || flow == FlowKind.SYSTEM_CALL;
    }

    private boolean mayEndFunction(FlowKind call, long callee, long next) {
        return (call == FlowKind.CALL && !discovery.returns(code.destination(callee, worker)))
                || Sorted.contains(discovery.taken, next)
                || worker.decoder().decode(next).padding;
    }

    /** Between sections, linkers fill with zeros, which end at an aligned address. */
    private long skipFill(long start) {
        long address = skipJumpOverPadding(worker.skipPadding(start, gap.end()));
        long zeros = address;
        while (zeros < gap.end() && code.image().memory().at(zeros).u8() == 0) {
            zeros++;
        }
        long aligned = zeros == gap.end() ? zeros : zeros & -Integer.BYTES;
        return aligned > address ? worker.skipPadding(aligned, gap.end()) : address;
    }

    /**
     * Assemblers and linkers start a long stretch of padding with a jump to its end. A function that only jumps to the
     * next is no longer than the alignment, and does not stand alone between two call frames.
     */
    private long skipJumpOverPadding(long address) {
        Decoded jump = worker.decoder().decode(address);
        long target = jump.target;
        long next = jump.next();
        if (jump.flow != FlowKind.JUMP || Sorted.contains(discovery.taken, address)) {
            return address;
        }
        long following = worker.skipPadding(next, Math.min(target, gap.end()));
        if (following < Math.min(target, gap.end())
                && code.abi().linkRegister() >= 0
                && code.isStub(following, worker)) {
            return following; // GNU ld starts a group of veneers with a jump over them
        }
        boolean betweenFrames =
                code.survey().fragmentAt(address - 1) != null && code.survey().fragmentAt(target) != null;
        boolean isLong = target - address > code.abi().functionAlignment() || (betweenFrames && target > next);
        return isLong && following == target ? target : address;
    }
}
