package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.landfall.cfg.Explorer.Explored;
import org.landfall.elf.Range;
import org.landfall.elf.Ranges;
import org.landfall.elf.Sorted;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;

/**
 * Proposes the functions that no table lists and no call reaches: from pointers, from tail calls in code without call
 * frames, and last from the gaps that are left. Each kind is tried only when the more reliable ones give nothing.
 */
final class Candidates {
    private final Knowledge knowledge;
    private final Code code;
    private final NavigableMap<Long, Explored> explored;
    private final LongSet rejected = new LongOpenHashSet();

    Candidates(Knowledge knowledge, NavigableMap<Long, Explored> explored) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.explored = explored;
    }

    Map<Long, Evidence> next() {
        List<Explored> unframed =
                explored.values().stream().filter(Explored::leavesFragments).toList();
        Ranges covered = covered(unframed);
        Map<Long, Evidence> found = new TreeMap<>();
        code.workers().with(tools -> addPointers(covered, found, tools));
        if (found.isEmpty()) {
            TailCalls.targets(knowledge, unframed).forEach(target -> found.put(target, Evidence.TAIL_CALL));
        }
        if (found.isEmpty()) {
            List<Range> gaps = new Ranges(code.survey().gaps()).without(covered);
            for (List<Long> entries : code.workers().map(gaps, (tools, gap) -> inGap(gap, covered, tools))) {
                entries.forEach(entry -> found.put(entry, Evidence.GAP));
            }
        }
        return found;
    }

    private static Ranges covered(List<Explored> functions) {
        List<Range> blocks = new ArrayList<>();
        for (Explored each : functions) {
            Function function = each.function();
            for (int block = 0; block < function.blockCount(); block++) {
                blocks.add(new Range(function.start(block), function.end(block)));
            }
        }
        return new Ranges(blocks);
    }

    private Map<Long, Evidence> addPointers(Ranges covered, Map<Long, Evidence> found, Toolbox tools) {
        long validatedUpTo = Long.MIN_VALUE;
        for (long address : knowledge.taken) {
            if (!code.image().isCode(address) || rejected.contains(address)) {
                continue;
            } else if (knowledge.entries.contains(address)) {
                knowledge.entries.add(address, Evidence.POINTER);
                continue;
            }
            Fragment fragment = code.survey().fragmentAt(address);
            // A pointer into the candidate before it may be one of its cases, which the next round will show.
            if (fragment == null && address < validatedUpTo) {
                continue;
            }
            long end = fragment == null ? unframedEnd(address, covered, tools) : 0;
            if (end != 0 || (fragment != null && isSecondEntry(address, fragment, tools))) {
                found.put(address, Evidence.POINTER);
                validatedUpTo = end;
            } else {
                rejected.add(address);
            }
        }
        return found;
    }

    /** Where the function that a pointer to unframed code would start ends, or 0 if it starts none. */
    private long unframedEnd(long address, Ranges covered, Toolbox tools) {
        if (code.destination(address, tools) != address || isLabel(address)) {
            return 0;
        } else if (covered.contains(address) && !isJumpedTo(address)) {
            return 0;
        }
        return new Validation(knowledge, covered, tools).endOf(address);
    }

    /** Code that was only ever jumped to is a function after all if its address is taken. */
    private boolean isJumpedTo(long address) {
        Map.Entry<Long, Explored> below = explored.floorEntry(address);
        Function function = below == null ? null : below.getValue().function();
        int block = function == null ? -1 : function.blockAround(address);
        if (function == null || block < 0) {
            return true;
        }
        boolean afterBreak = block == 0 || function.successor(block - 1, EdgeKind.FALLTHROUGH) != block;
        return function.start(block) == address && afterBreak && code.image().positionIndependent();
    }

    private boolean isLabel(long address) {
        Map.Entry<Long, Explored> below = explored.floorEntry(address);
        return below != null && isCase(below.getValue().function(), address);
    }

    private static boolean isCase(Function function, long address) {
        int target = function.blockAt(address);
        for (int block : target < 0 ? new int[0] : function.indirectBlocks()) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (function.edgeTarget(edge) == target && function.flow(block) == Flow.INDIRECT_JUMP) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Hand-written code may put several functions under one call frame. */
    private boolean isSecondEntry(long address, Fragment fragment, Toolbox tools) {
        Explored first = explored.get(fragment.start());
        if (first == null || !fragment.startsInstruction(address) || isCase(first.function(), address)) {
            return false;
        }
        boolean reached = first.function().blockAround(address) >= 0;
        return (!reached || code.image().positionIndependent())
                && fragment.heightAt(address) == 0
                && !tools.decoder().decode(address).padding
                && EntryCheck.keepsConvention(address, code, tools);
    }

    /** Functions that follow one another from the start of a gap, for as long as each is valid and leaves no hole. */
    private List<Long> inGap(Range gap, Ranges covered, Toolbox tools) {
        List<Long> found = new ArrayList<>();
        long address = skipPadding(gap.start(), gap, tools);
        while (address < gap.end() && !isInsideFunction(address)) {
            Validation validation = new Validation(knowledge, covered, tools);
            long end = validation.endOf(address);
            if (end == 0 || !validation.standsAlone()) {
                break;
            }
            found.add(address);
            address = validation.hasIndirectJump() ? gap.end() : skipPadding(end, gap, tools);
        }
        return found;
    }

    private long skipPadding(long start, Range gap, Toolbox tools) {
        long address = start;
        while (address < gap.end()) {
            Instruction instruction = tools.decoder().decode(address);
            if (instruction.padding) {
                address = instruction.next();
            } else if (code.image().memory().at(address).u8() == 0) {
                address++;
            } else {
                break;
            }
        }
        return address;
    }

    /** Dead code between the blocks of a function is no function. */
    private boolean isInsideFunction(long address) {
        Map.Entry<Long, Explored> below = explored.floorEntry(address);
        if (below == null || !below.getValue().leavesFragments()) {
            return false;
        }
        Function function = below.getValue().function();
        long next = Sorted.after(knowledge.entries.sorted(), address);
        for (int block = function.entryBlock(); block < function.blockCount(); block++) {
            if (function.start(block) > address) {
                return function.start(block) < next;
            }
        }
        return false;
    }
}
