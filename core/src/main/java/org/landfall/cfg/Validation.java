package org.landfall.cfg;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Range;
import org.landfall.elf.Ranges;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;

/** Tries an address without a call frame as a function: it must decode, and split no instruction of other code. */
final class Validation {
    private final Knowledge knowledge;
    private final Code code;
    private final Ranges covered;
    private final Toolbox tools;

    /** @param covered the blocks of the functions that have no call frames */
    Validation(Knowledge knowledge, Ranges covered, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.covered = covered;
        this.tools = tools;
    }

    /** The function that would start at {@code entry}, or null if none can. */
    @Nullable
    Function at(long entry) {
        if (code.destination(entry, tools) != entry) {
            return null;
        }
        Function function = new Traversal(knowledge, entry, new Answers(), tools).run(List.of());
        for (int block = 0; block < function.blockCount(); block++) {
            if (!isValid(function, block)) {
                return null;
            }
        }
        boolean mayHaveCases =
                Arrays.stream(function.indirectBlocks()).anyMatch(block -> function.flow(block) == Flow.INDIRECT_JUMP);
        return mayHaveCases
                ? Explorer.explore(knowledge, entry, List.of(), tools).function()
                : function;
    }

    /** Whether the function starts with code of its own. Dead code traps, or goes straight into another function. */
    boolean standsAlone(Function function) {
        int first = function.entryBlock();
        for (int edge = function.firstEdge(first); edge < function.firstEdge(first + 1); edge++) {
            long target = function.start(function.edgeTarget(edge));
            boolean toNothing =
                    function.flow(first) == Flow.JUMP && tools.decoder().decode(target).padding;
            if (toNothing || covered.contains(target) || code.survey().fragmentAt(target) != null) {
                return false;
            }
        }
        boolean runsIntoNext = function.flow(first) == Flow.NEXT
                && function.calleeCount(first) > 0
                && !tools.decoder().decode(function.last(first)).padding;
        return !runsIntoNext && !onlyTraps(function);
    }

    private static boolean onlyTraps(Function function) {
        for (int block = 0; block < function.blockCount(); block++) {
            boolean idle = function.flow(block) == Flow.TRAP || function.flow(block) == Flow.JUMP;
            if (!idle || function.calleeCount(block) > 0 || function.last(block) != function.start(block)) {
                return false;
            }
        }
        return true;
    }

    /** Whether {@code address} starts padding. A wrapper may be a no-op, in place of a landing mark, and a jump. */
    static boolean isOnlyPadding(long address, Range range, Toolbox tools) {
        Instruction first = tools.decoder().decode(address);
        long next = first.next();
        return first.padding && (!range.contains(next) || tools.decoder().decode(next).flow != Flow.JUMP);
    }

    private boolean isValid(Function function, int block) {
        Flow flow = function.flow(block);
        boolean runsOff = flow == Flow.NEXT
                && function.firstEdge(block) == function.firstEdge(block + 1)
                && function.calleeCount(block) == 0;
        if (flow == Flow.INVALID || runsOff || splitsInstruction(function.start(block))) {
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
                || knowledge.entries.contains(callee)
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
        int index = covered.indexOf(address);
        long boundary = index < 0 ? address : covered.list().get(index).start();
        while (boundary < address) {
            boundary = tools.decoder().decode(boundary).next();
        }
        return boundary != address;
    }
}
