package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.EntryCheck;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.resolve.Explorer.Explored;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Segment;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;

/**
 * Proposes the functions that no table lists and no call reaches: first inside what has been explored, then in the
 * gaps that are left. Each kind is tried only when those before it give nothing.
 */
public final class Candidates {
    private record Examined(FunctionCfg function, Boundaries.Found found) {}

    private final DiscoveryState discovery;
    private final Code code;
    private final NavigableMap<Long, Explored> explored;
    private final NavigableMap<Long, Examined> examined = new TreeMap<>();
    private final LongSet rejected = new LongOpenHashSet();

    public Candidates(DiscoveryState discovery, NavigableMap<Long, Explored> explored) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.explored = explored;
    }

    public Map<Long, Evidence> next() {
        List<FunctionCfg> unframed = explored.values().stream()
                .filter(Explored::leavesFragments)
                .map(Explored::function)
                .toList();
        Map<Long, Evidence> found = code.workers().with(this::secondEntries);
        List<Boundaries.Found> boundaries = boundaries(unframed);
        boundaries.forEach(each -> found.putAll(each.entries()));
        found.entrySet().removeIf(each -> isClaimed(each.getKey(), each.getValue()));
        if (!found.isEmpty()) {
            return found;
        }
        Ranges covered = covered(unframed);
        List<Range> gaps = gaps(covered);
        addFromGaps(gaps, covered, found);
        if (found.isEmpty()) {
            addDistant(boundaries, found);
        }
        return found.isEmpty() ? code.workers().with(worker -> unconventional(gaps, covered, worker)) : found;
    }

    private Map<Long, Evidence> secondEntries(WorkerContext worker) {
        Map<Long, Evidence> found = new TreeMap<>();
        for (long address : discovery.taken) {
            Fragment fragment = code.survey().fragmentAt(address);
            if (discovery.entries.contains(address)) {
                discovery.entries.add(address, Evidence.POINTER);
            } else if (fragment != null && rejected.add(address) && isSecondEntry(address, fragment, worker)) {
                found.put(address, Evidence.POINTER);
            } else if (fragment == null && code.trampolines().at(address, worker) instanceof Trampoline.Ifunc) {
                // The stub stands for the function wherever its address is taken, and has several targets.
                found.put(address, Evidence.POINTER);
            }
        }
        return found;
    }

    /** Hand-written code may put several functions under one call frame. */
    private boolean isSecondEntry(long address, Fragment fragment, WorkerContext worker) {
        Explored first = explored.get(fragment.start());
        if (first == null || !fragment.startsInstruction(address) || Boundaries.isCase(first.function(), address)) {
            return false;
        }
        boolean reached = first.function().blockAround(address) >= 0;
        return (!reached || code.image().positionIndependent())
                && fragment.heightAt(address) == 0
                && !Validation.isOnlyPadding(address, fragment.range(), worker)
                && EntryCheck.keepsConvention(address, code, worker);
    }

    private List<Boundaries.Found> boundaries(List<FunctionCfg> unframed) {
        List<FunctionCfg> open = unframed.stream()
                .filter(function -> !discovery.entries.isInListedFunction(function.entry()))
                .toList();
        List<FunctionCfg> changed = open.stream().filter(this::hasChanged).toList();
        code.workers()
                .map(changed, (worker, function) -> new Examined(function, Boundaries.in(function, discovery, worker)))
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
                boolean taken = code.image().positionIndependent() && Sorted.contains(discovery.taken, target);
                if (!branchedTo.add(target) || taken) {
                    found.put(target, taken ? Evidence.POINTER : Evidence.TAIL_CALL);
                }
            }
        }
        found.entrySet().removeIf(each -> isClaimed(each.getKey(), each.getValue()));
    }

    /** Whether the address is an entry already, or lies inside a function and no pointer leads to it. */
    private boolean isClaimed(long address, Evidence reason) {
        Map.Entry<Long, Examined> below = examined.floorEntry(address);
        if (discovery.entries.contains(address)) {
            return true;
        } else if (below == null || reason == Evidence.POINTER) {
            return false;
        }
        FunctionCfg function = below.getValue().function();
        int block = function.blockAround(address);
        if (block < 0) {
            return false;
        }
        long first = code.workers().with(worker -> worker.skipPadding(function.start(block), address));
        return first != address || below.getValue().found().bound().contains(address);
    }

    private boolean hasChanged(FunctionCfg function) {
        Examined last = examined.get(function.entry());
        return last == null || !last.function().equals(function);
    }

    private static Ranges covered(List<FunctionCfg> functions) {
        List<Range> blocks = new ArrayList<>();
        for (FunctionCfg function : functions) {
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
        long[] entries = discovery.entries.sorted();
        int below = Sorted.floor(entries, gap.start());
        if (below < 0 || below == entries.length - 1) {
            return code.image().layout().fromSections() || !sharesSegmentWithData(gap);
        }
        return !discovery.entries.isInListedFunction(gap.start());
    }

    /** An executable segment that starts with the file's header holds tables before its code and constants after. */
    private boolean sharesSegmentWithData(Range gap) {
        Segment segment = code.image().memory().storing(gap.start());
        return segment == null || segment.offset() == 0;
    }

    /** A candidate that another one jumps to may be its cold part, so it is left for a later round. */
    private void addFromGaps(List<Range> gaps, Ranges covered, Map<Long, Evidence> found) {
        List<FunctionCfg> functions = new ArrayList<>();
        code.workers()
                .map(gaps, (worker, gap) -> Gaps.functionsIn(gap, discovery, covered, worker))
                .forEach(functions::addAll);
        functions.removeIf(function -> isDeadCode(function.entry()));
        LongSet reached = new LongOpenHashSet();
        for (FunctionCfg function : functions) {
            for (int block = 0; block < function.blockCount(); block++) {
                if (block != function.entryBlock()) {
                    reached.add(function.start(block));
                }
            }
        }
        List<FunctionCfg> first = functions.stream()
                .filter(function -> !reached.contains(function.entry()))
                .toList();
        for (FunctionCfg function : first.isEmpty() ? functions : first) {
            boolean taken = Sorted.contains(discovery.taken, function.entry());
            found.put(function.entry(), taken ? Evidence.POINTER : Evidence.GAP);
        }
    }

    /** Where functions are aligned, other code between the blocks of one is its own: dead, or a pad. */
    private boolean isDeadCode(long address) {
        Map.Entry<Long, Examined> below = examined.floorEntry(address);
        return below != null
                && discovery.entries.areMostlyAligned()
                && address % code.abi().functionAlignment() != 0
                && below.getValue().found().bound().contains(address)
                && !Sorted.contains(discovery.taken, address);
    }

    /** Valid code that a relocation points to can be reached, whatever convention it follows. */
    private Map<Long, Evidence> unconventional(List<Range> gaps, Ranges covered, WorkerContext worker) {
        Map<Long, Evidence> found = new TreeMap<>();
        Ranges open = new Ranges(code.image().positionIndependent() ? gaps : List.of());
        Validation validation = new Validation(discovery, covered, worker);
        for (long address : code.survey().pointers().targets()) {
            if (open.contains(address) && validation.at(address) != null) {
                found.put(address, Evidence.POINTER);
            }
        }
        return found;
    }
}
