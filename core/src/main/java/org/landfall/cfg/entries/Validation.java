package org.landfall.cfg.entries;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.ResolvedTransfers;
import org.landfall.cfg.disassembly.Traversal;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.resolve.Explorer;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** Tries an address without a call frame as a function: it must decode, and split no instruction of other code. */
final class Validation {
    private final DiscoveryState discovery;
    private final Code code;
    private final Ranges covered;
    private final WorkerContext worker;

    /** @param covered the blocks of the functions that have no call frames */
    Validation(DiscoveryState discovery, Ranges covered, WorkerContext worker) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.covered = covered;
        this.worker = worker;
    }

    /** The function that would start at {@code entry}, or null if none can. */
    @Nullable
    FunctionCfg at(long entry) {
        if (code.isStub(entry, worker)) {
            return null;
        }
        FunctionCfg function = new Traversal(discovery, entry, new ResolvedTransfers(), worker).run(List.of());
        for (int block = 0; block < function.blockCount(); block++) {
            if (!isValid(function, block)) {
                return null;
            }
        }
        boolean mayHaveCases = Arrays.stream(function.indirectBlocks())
                .anyMatch(block -> function.flow(block) == FlowKind.INDIRECT_JUMP);
        return mayHaveCases
                ? Explorer.explore(discovery, entry, List.of(), worker).function()
                : function;
    }

    /** Whether the function starts with code of its own. Dead code traps, or goes straight into another function. */
    boolean standsAlone(FunctionCfg function) {
        int first = function.entryBlock();
        for (int edge = function.firstEdge(first); edge < function.firstEdge(first + 1); edge++) {
            long target = function.start(function.edgeTarget(edge));
            boolean toNothing =
                    function.flow(first) == FlowKind.JUMP && worker.decoder().decode(target).padding;
            if (toNothing || covered.contains(target) || code.survey().fragmentAt(target) != null) {
                return false;
            }
        }
        boolean runsIntoNext = function.flow(first) == FlowKind.NEXT
                && function.calleeCount(first) > 0
                && !worker.decoder().decode(function.last(first)).padding;
        return !runsIntoNext && !onlyTraps(function);
    }

    private static boolean onlyTraps(FunctionCfg function) {
        for (int block = 0; block < function.blockCount(); block++) {
            boolean idle = function.flow(block) == FlowKind.TRAP || function.flow(block) == FlowKind.JUMP;
            if (!idle || function.calleeCount(block) > 0 || function.last(block) != function.start(block)) {
                return false;
            }
        }
        return true;
    }

    /** Whether {@code address} starts padding. A wrapper may be a no-op, in place of a landing mark, and a jump. */
    static boolean isOnlyPadding(long address, Range range, WorkerContext worker) {
        Decoded first = worker.decoder().decode(address);
        long next = first.next();
        return first.padding && (!range.contains(next) || worker.decoder().decode(next).flow != FlowKind.JUMP);
    }

    private boolean isValid(FunctionCfg function, int block) {
        FlowKind flow = function.flow(block);
        boolean runsOff = flow == FlowKind.NEXT
                && function.firstEdge(block) == function.firstEdge(block + 1)
                && function.calleeCount(block) == 0;
        if (flow == FlowKind.INVALID || runsOff || splitsInstruction(function.start(block))) {
            return false;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            if (!mayBeCalled(function.callee(block, index))) {
                return false;
            }
        }
        return true;
    }

    /** A static linker turns a call of a missing weak function into one of address 0. */
    private boolean mayBeCalled(long callee) {
        if (callee == 0
                || discovery.entries.contains(callee)
                || code.image().imports().contains(callee)) {
            return true;
        }
        return code.image().isCode(callee) && code.survey().fragmentAt(callee) == null && !splitsInstruction(callee);
    }

    private boolean splitsInstruction(long address) {
        Fragment fragment = code.survey().fragmentAt(address);
        if (fragment != null) {
            return !fragment.startsInstruction(address);
        }
        Range block = covered.around(address);
        return block != null && !worker.isBoundary(block.start(), address);
    }
}
