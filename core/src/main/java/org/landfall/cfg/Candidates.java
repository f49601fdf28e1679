package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.landfall.cfg.Explorer.Explored;
import org.landfall.elf.Range;
import org.landfall.elf.Ranges;
import org.landfall.elf.Segment;
import org.landfall.elf.Sorted;

/**
 * Proposes the functions that no table lists and no call reaches: first inside what has been explored, then in the
 * gaps that are left. Each kind is tried only when those before it give nothing.
 */
final class Candidates {
    private record Examined(Function function, Boundaries.Found found) {}

    private final Knowledge knowledge;
    private final Code code;
    private final NavigableMap<Long, Explored> explored;
    private final NavigableMap<Long, Examined> examined = new TreeMap<>();
    private final LongSet rejected = new LongOpenHashSet();

    Candidates(Knowledge knowledge, NavigableMap<Long, Explored> explored) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.explored = explored;
    }

    Map<Long, Evidence> next() {
        List<Function> unframed = explored.values().stream()
                .filter(Explored::leavesFragments)
                .map(Explored::function)
                .toList();
        Map<Long, Evidence> found = code.workers().with(this::secondEntries);
        List<Boundaries.Found> boundaries = boundaries(unframed);
        boundaries.forEach(each -> found.putAll(each.entries()));
        found.entrySet().removeIf(each -> isSpokenFor(each.getKey(), each.getValue()));
        if (!found.isEmpty()) {
            return found;
        }
        Ranges covered = covered(unframed);
        List<Range> gaps = gaps(covered);
        addFromGaps(gaps, covered, found);
        if (found.isEmpty()) {
            addDistant(boundaries, found);
        }
        return found.isEmpty() ? code.workers().with(tools -> unconventional(gaps, covered, tools)) : found;
    }

    private Map<Long, Evidence> secondEntries(Toolbox tools) {
        Map<Long, Evidence> found = new TreeMap<>();
        for (long address : knowledge.taken) {
            Fragment fragment = code.survey().fragmentAt(address);
            if (knowledge.entries.contains(address)) {
                knowledge.entries.add(address, Evidence.POINTER);
            } else if (fragment != null && rejected.add(address) && isSecondEntry(address, fragment, tools)) {
                found.put(address, Evidence.POINTER);
            }
        }
        return found;
    }

    /** Hand-written code may put several functions under one call frame. */
    private boolean isSecondEntry(long address, Fragment fragment, Toolbox tools) {
        Explored first = explored.get(fragment.start());
        if (first == null || !fragment.startsInstruction(address) || Boundaries.isCase(first.function(), address)) {
            return false;
        }
        boolean reached = first.function().blockAround(address) >= 0;
        return (!reached || code.image().positionIndependent())
                && fragment.heightAt(address) == 0
                && !Validation.isOnlyPadding(address, fragment.range(), tools)
                && EntryCheck.keepsConvention(address, code, tools);
    }

    private List<Boundaries.Found> boundaries(List<Function> unframed) {
        List<Function> open = unframed.stream()
                .filter(function -> !knowledge.entries.isInListedFunction(function.entry()))
                .toList();
        List<Function> changed = open.stream().filter(this::hasChanged).toList();
        code.workers()
                .map(changed, (tools, function) -> new Examined(function, Boundaries.in(function, knowledge, tools)))
                .forEach(each -> examined.put(each.function().entry(), each));
        return open.stream()
                .map(function ->
                        Objects.requireNonNull(examined.get(function.entry())).found())
                .toList();
    }

    private void addDistant(List<Boundaries.Found> boundaries, Map<Long, Evidence> found) {
        LongSet branchedTo = new LongOpenHashSet();
        for (Boundaries.Found each : boundaries) {
            each.distant().forEach((long target) -> found.put(target, Evidence.TAIL_CALL));
            for (long target : each.conditional()) {
                boolean taken = code.image().positionIndependent() && Sorted.contains(knowledge.taken, target);
                if (!branchedTo.add(target) || taken) {
                    found.put(target, taken ? Evidence.POINTER : Evidence.TAIL_CALL);
                }
            }
        }
        found.entrySet().removeIf(each -> isSpokenFor(each.getKey(), each.getValue()));
    }

    /** Hand-written functions jump into the middle of one another, which starts no function unless it is pointed to. */
    private boolean isSpokenFor(long address, Evidence reason) {
        Map.Entry<Long, Examined> below = examined.floorEntry(address);
        if (knowledge.entries.contains(address)) {
            return true;
        } else if (below == null || reason == Evidence.POINTER) {
            return false;
        }
        Function function = below.getValue().function();
        int block = function.blockAround(address);
        if (block < 0) {
            return false;
        }
        long first = code.workers().with(tools -> Gaps.skipPadding(function.start(block), address, tools));
        return first != address || below.getValue().found().bound().contains(address);
    }

    private boolean hasChanged(Function function) {
        Examined last = examined.get(function.entry());
        return last == null || !last.function().equals(function);
    }

    private static Ranges covered(List<Function> functions) {
        List<Range> blocks = new ArrayList<>();
        for (Function function : functions) {
            for (int block = 0; block < function.blockCount(); block++) {
                blocks.add(new Range(function.start(block), function.end(block)));
            }
        }
        return new Ranges(blocks);
    }

    private List<Range> gaps(Ranges covered) {
        return new Ranges(code.survey().gaps())
                .without(covered).stream().filter(this::mayHoldFunctions).toList();
    }

    private boolean mayHoldFunctions(Range gap) {
        long[] entries = knowledge.entries.sorted();
        int below = Sorted.floor(entries, gap.start());
        if (below < 0 || below == entries.length - 1) {
            return code.image().layout().fromSections() || !sharesSegmentWithData(gap);
        }
        return !knowledge.entries.isInListedFunction(gap.start());
    }

    /** An executable segment that starts with the file's header holds tables before its code and constants after. */
    private boolean sharesSegmentWithData(Range gap) {
        Segment segment = code.image().memory().storing(gap.start());
        return segment == null || segment.offset() == 0;
    }

    /** One that another of them reaches waits: it may be a cold part, and if it is not, it will be found again. */
    private void addFromGaps(List<Range> gaps, Ranges covered, Map<Long, Evidence> found) {
        List<Function> functions = new ArrayList<>();
        code.workers()
                .map(gaps, (tools, gap) -> Gaps.functionsIn(gap, knowledge, covered, tools))
                .forEach(functions::addAll);
        functions.removeIf(function -> isDeadCode(function.entry()));
        LongSet reached = new LongOpenHashSet();
        for (Function function : functions) {
            for (int block = 0; block < function.blockCount(); block++) {
                if (block != function.entryBlock()) {
                    reached.add(function.start(block));
                }
            }
        }
        List<Function> first = functions.stream()
                .filter(function -> !reached.contains(function.entry()))
                .toList();
        for (Function function : first.isEmpty() ? functions : first) {
            boolean taken = Sorted.contains(knowledge.taken, function.entry());
            found.put(function.entry(), taken ? Evidence.POINTER : Evidence.GAP);
        }
    }

    /** Where functions are aligned, other code between the blocks of one is its own: dead, or a pad. */
    private boolean isDeadCode(long address) {
        Map.Entry<Long, Examined> below = examined.floorEntry(address);
        return below != null
                && knowledge.entries.areMostlyAligned()
                && address % code.abi().functionAlignment() != 0
                && below.getValue().found().bound().contains(address)
                && !Sorted.contains(knowledge.taken, address);
    }

    /** Valid code that a relocation points to can be reached, whatever convention it follows. */
    private Map<Long, Evidence> unconventional(List<Range> gaps, Ranges covered, Toolbox tools) {
        Map<Long, Evidence> found = new TreeMap<>();
        Ranges open = new Ranges(code.image().positionIndependent() ? gaps : List.of());
        Validation validation = new Validation(knowledge, covered, tools);
        for (long address : code.survey().pointers().targets()) {
            if (open.contains(address) && validation.at(address) != null) {
                found.put(address, Evidence.POINTER);
            }
        }
        return found;
    }
}
