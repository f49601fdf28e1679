package org.landfall.cfg;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Range;
import org.landfall.elf.Ranges;
import org.landfall.elf.Sorted;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;

/**
 * Searches code that no function covers, in address order, so that a function claims its cases before the pointers to
 * them are tried. Code that starts no function, such as a pad whose table is gone, is stepped over. After bytes that
 * are no code, only addresses that something points to are tried.
 */
final class Gaps {
    private final Knowledge knowledge;
    private final Code code;
    private final Validation validation;
    private final Range gap;
    private final Toolbox tools;

    private Gaps(Knowledge knowledge, Ranges covered, Range gap, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.validation = new Validation(knowledge, covered, tools);
        this.gap = gap;
        this.tools = tools;
    }

    static List<Function> functionsIn(Range gap, Knowledge knowledge, Ranges covered, Toolbox tools) {
        return new Gaps(knowledge, covered, gap, tools).search();
    }

    /** The first address from {@code start} on that holds no padding, or {@code limit}. */
    static long skipPadding(long start, long limit, Toolbox tools) {
        long address = start;
        while (address < limit && tools.decoder().decode(address).padding) {
            address = tools.decoder().decode(address).next();
        }
        return address;
    }

    private List<Function> search() {
        List<Function> found = new ArrayList<>();
        boolean inData = false;
        for (long address = skipFill(gap.start()); address < gap.end(); ) {
            Function function = functionAt(address);
            if (function != null) {
                found.add(function);
            }
            long end = function != null ? endOf(function) : endOfRun(address);
            inData = function == null && (inData || end == 0);
            address = inData ? Sorted.after(knowledge.taken, address) : skipFill(end);
        }
        return found;
    }

    private @Nullable Function functionAt(long address) {
        boolean taken = Sorted.contains(knowledge.taken, address);
        boolean conventional = taken
                ? EntryCheck.keepsConvention(address, knowledge, tools)
                : EntryCheck.keepsConventionStrictly(address, knowledge, tools);
        Function function = conventional ? validation.at(address) : null;
        return function != null && (taken || validation.standsAlone(function)) ? function : null;
    }

    /** Where the blocks that follow the entry without a hole end. */
    private long endOf(Function function) {
        long end = function.end(function.entryBlock());
        for (int block = function.entryBlock() + 1; block < function.blockCount(); block++) {
            if (function.start(block) > end && function.start(block) > skipFill(end)) {
                break;
            }
            end = Math.max(end, function.end(block));
        }
        return end;
    }

    /** The next place where a function could start after the code at {@code start}, or 0 if that is not code. */
    private long endOfRun(long start) {
        long address = start;
        while (address < gap.end()) {
            Instruction instruction = tools.decoder().decode(address);
            Flow flow = instruction.flow;
            long target = instruction.target;
            address = instruction.next();
            if (flow == Flow.INVALID) {
                return 0;
            } else if (flow.isCall() ? mayEndFunction(flow, target, address) : !continues(flow)) {
                break;
            }
        }
        return address;
    }

    private static boolean continues(Flow flow) {
        return flow == Flow.NEXT || flow == Flow.BRANCH || flow == Flow.SYSTEM_CALL;
    }

    private boolean mayEndFunction(Flow call, long callee, long next) {
        return (call == Flow.CALL && !knowledge.returns(code.destination(callee, tools)))
                || Sorted.contains(knowledge.taken, next)
                || tools.decoder().decode(next).padding;
    }

    /** Between sections, linkers fill with zeros, which end at an aligned address. */
    private long skipFill(long start) {
        long address = skipPadding(start, gap.end(), tools);
        long zeros = address;
        while (zeros < gap.end() && code.image().memory().at(zeros).u8() == 0) {
            zeros++;
        }
        long aligned = zeros == gap.end() ? zeros : zeros & -Integer.BYTES;
        return aligned > address ? skipPadding(aligned, gap.end(), tools) : address;
    }
}
