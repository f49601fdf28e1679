package org.landfall.cfg;

import java.util.List;
import org.landfall.elf.Ranges;
import org.landfall.elf.Sorted;
import org.landfall.ir.Flow;

/** Tries an address as a function: it must decode, keep the calling convention, and run into no other code. */
final class Validation {
    private final Knowledge knowledge;
    private final Code code;
    private final Ranges covered;
    private final Toolbox tools;
    private boolean standsAlone = true;
    private boolean hasIndirectJump;

    /** @param covered the blocks of the functions that have no call frames */
    Validation(Knowledge knowledge, Ranges covered, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.covered = covered;
        this.tools = tools;
    }

    /** The end of the function that would start at {@code entry}, or 0 if none can. */
    long endOf(long entry) {
        if (!EntryCheck.keepsConvention(entry, code, tools) || code.destination(entry, tools) != entry) {
            return 0;
        }
        Function function = new Traversal(knowledge, entry, new Answers(), tools).run(List.of());
        long limit = Math.min(
                Sorted.after(knowledge.entries.sorted(), entry), code.survey().nextFragment(entry));
        long end = entry;
        for (int block = 0; block < function.blockCount(); block++) {
            if (!isValid(function, block)) {
                return 0;
            }
            boolean inPlace = function.start(block) >= entry && function.end(block) <= limit;
            standsAlone &= inPlace && !covered.contains(function.start(block));
            hasIndirectJump |= function.flow(block) == Flow.INDIRECT_JUMP;
            end = inPlace ? Math.max(end, function.end(block)) : end;
        }
        Flow first = function.flow(function.entryBlock());
        standsAlone &= function.instructionCount() > 1 || first != Flow.TRAP;
        return Math.max(end, entry + 1);
    }

    /** Whether the function lies wholly before the next one, and shares no code. */
    boolean standsAlone() {
        return standsAlone;
    }

    boolean hasIndirectJump() {
        return hasIndirectJump;
    }

    private boolean isValid(Function function, int block) {
        Flow flow = function.flow(block);
        boolean runsOff = flow == Flow.NEXT && function.firstEdge(block) == function.firstEdge(block + 1);
        if (flow == Flow.INVALID || runsOff || splitsInstruction(function.start(block))) {
            return false;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            long callee = function.callee(block, index);
            boolean inFragment = code.survey().fragmentAt(callee) != null;
            boolean known =
                    knowledge.entries.contains(callee) || code.image().imports().contains(callee);
            if (!known && (!code.image().isCode(callee) || inFragment || splitsInstruction(callee))) {
                return false;
            }
        }
        return true;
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
