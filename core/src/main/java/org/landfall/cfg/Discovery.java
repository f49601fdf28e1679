package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.entries.Candidates;
import org.landfall.cfg.entries.MainFinder;
import org.landfall.cfg.entries.Returns;
import org.landfall.cfg.entries.Seeds;
import org.landfall.cfg.entries.SpeculativeCallees;
import org.landfall.cfg.model.Entries;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.resolve.Explorer;
import org.landfall.cfg.resolve.Explorer.Explored;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.cfg.survey.Survey;
import org.landfall.ir.EdgeKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/** The fixpoint over all functions: disassembles them in rounds, until no new entry or non-returning call appears. */
public final class Discovery {
    private final Code code;
    private final Entries entries;
    private final DiscoveryState discovery;
    private final TreeMap<Long, Explored> explored = new TreeMap<>();
    private final Map<Long, List<Fragment>> adopted = new HashMap<>();
    private final Map<Fragment, Long> owners = new HashMap<>();

    /** The entries whose functions must be explored, or explored again. */
    private final LongSet pending = new LongOpenHashSet();

    /** The entries that were explored since the last search for functions that never return. */
    private final LongSet unsearched = new LongOpenHashSet();

    private Discovery(Code code) {
        this.code = code;
        entries = Seeds.of(code);
        discovery = new DiscoveryState(code, entries);
    }

    public static Program of(Code code) {
        return new Discovery(code).run();
    }

    /**
     * The program under more models. It is explored again if they show a function not to return that seemed to, or if
     * {@code interruptions} give its instructions edges to pads.
     */
    public static Program again(Program program, FunctionModels models, Interruptions interruptions) {
        Program modelled = program.withModels(models);
        Survey survey = program.code().survey();
        boolean outdated = (interruptions != Interruptions.NONE && !survey.padsCoverTraps())
                || program.functions().stream()
                        .anyMatch(function -> program.returns(function.entry()) && !modelled.returns(function.entry()));
        survey.setInterruptions(interruptions);
        return outdated ? of(modelled.code()) : modelled;
    }

    private Program run() {
        seed();
        Candidates candidates = new Candidates(discovery, explored);
        do {
            while (!pending.isEmpty()) {
                explorePending();
            }
        } while (placeUnclaimedParts() || dropFallThroughs() || admit(candidates.next()) || settleSpeculativeCallees());
        List<FunctionCfg> functions = functions();
        long main = MainFinder.main(code, functions);
        if (entries.contains(main)) {
            entries.add(main, Evidence.MAIN);
        }
        return new Program(
                code,
                functions,
                entries,
                discovery.neverReturn,
                discovery.takenByCode,
                entries.contains(main) ? main : 0);
    }

    private List<FunctionCfg> functions() {
        List<FunctionCfg> functions = new ArrayList<>(explored.size());
        explored.values().forEach(each -> functions.add(each.function()));
        return functions;
    }

    private void seed() {
        for (long entry : entries.sorted()) {
            Fragment fragment = code.survey().fragmentAt(entry);
            boolean startsFragment = fragment != null && fragment.start() == entry;
            if (fragment == null || !startsFragment || !discovery.parts.startsMidFunction(fragment)) {
                pending.add(entry);
            }
            if (fragment != null && startsFragment && fragment.isSealed() && isSelfContained(fragment)) {
                discovery.neverReturn.add(entry);
            }
        }
    }

    /** Whether all pads lie in the fragment. One elsewhere could lead to a return that the sweep did not see. */
    private static boolean isSelfContained(Fragment fragment) {
        return fragment.callSites().stream()
                .allMatch(site -> site.pad() == 0 || fragment.range().contains(site.pad()));
    }

    private void explorePending() {
        List<Long> jobs = new ArrayList<>(LongArrayList.wrap(Sorted.of(pending)));
        unsearched.addAll(pending);
        pending.clear();
        discovery.ifuncChoices.clear();
        List<Explored> results = code.workers()
                .map(
                        jobs,
                        (worker, entry) ->
                                Explorer.explore(discovery, entry, adopted.getOrDefault(entry, List.of()), worker));
        LongArrayList taken = new LongArrayList();
        for (Explored result : results) {
            explored.put(result.function().entry(), result);
            taken.addElements(taken.size(), result.taken());
        }
        discovery.addTakenByCode(taken.toLongArray());
        results.forEach(this::claimParts);
        Map<Long, Evidence> callees = new TreeMap<>();
        code.workers()
                .filter(results, result -> hasUnsweptCallee(result.function()))
                .forEach(result -> noteCallees(result.function(), callees));
        admit(callees);
    }

    private void claimParts(Explored result) {
        long entry = result.function().entry();
        for (Fragment part : explored.containsKey(entry) ? result.owned() : List.<Fragment>of()) {
            if (!part.range().contains(entry)) {
                explored.remove(part.start());
                owners.put(part, entry);
            }
        }
    }

    /** Whether the function has a callee that the linear sweep did not already record as called. */
    private boolean hasUnsweptCallee(FunctionCfg function) {
        for (int block = 0; block < function.blockCount(); block++) {
            for (int index = 0; index < function.calleeCount(block); index++) {
                long callee = function.callee(block, index);
                boolean known = function.flow(block).isCall() && entries.has(callee, Evidence.CALL);
                if (!known && code.image().isCode(callee)) {
                    return true;
                }
            }
        }
        return false;
    }

    private void noteCallees(FunctionCfg function, Map<Long, Evidence> unknown) {
        int blocks = explored.containsKey(function.entry()) ? function.blockCount() : 0;
        for (int block = 0; block < blocks; block++) {
            for (int index = 0;
                    index < function.calleeCount(block) && !SpeculativeCallees.isGuess(function, block);
                    index++) {
                Evidence reason = function.flow(block).isCall() ? Evidence.CALL : Evidence.TAIL_CALL;
                long callee = function.callee(block, index);
                if (entries.contains(callee) && (entries.isCertain(callee) || explored.containsKey(callee))) {
                    entries.add(callee, reason);
                } else if (code.image().isCode(callee)) {
                    unknown.put(callee, reason);
                }
            }
        }
    }

    /**
     * Runs last. A speculative callee that is still no function is dropped if it is a block of some function, and
     * becomes a function otherwise.
     */
    private boolean settleSpeculativeCallees() {
        Map<Long, long[]> guesses = SpeculativeCallees.stray(functions(), code.image());
        LongSet starts = guesses.isEmpty() ? LongSet.of() : SpeculativeCallees.blockStarts(functions());
        Map<Long, Evidence> unexplained = new TreeMap<>();
        LongSet labels = new LongOpenHashSet();
        guesses.forEach((caller, callees) -> {
            for (long callee : callees) {
                if (!starts.contains(callee)) {
                    unexplained.put(callee, Evidence.POINTER);
                } else if (!discovery.labels.contains(callee)) {
                    labels.add(callee);
                    pending.add(caller.longValue());
                }
            }
        });
        discovery.labels.addAll(labels);
        return admit(unexplained) || !pending.isEmpty();
    }

    /** Adds new entries, and queues again each function whose code overlaps one. Returns whether any was new. */
    private boolean admit(Map<Long, Evidence> found) {
        LongArrayList added = new LongArrayList();
        found.forEach((entry, reason) -> {
            // A part that someone calls after all is a function too, and stays one.
            boolean wasPart = entries.contains(entry) && !explored.containsKey(entry) && !entries.isCertain(entry);
            if (entries.add(entry, wasPart ? Evidence.CALL : reason) || wasPart) {
                added.add(entry.longValue());
                pending.add(entry.longValue());
            }
        });
        if (added.isEmpty()) {
            return false;
        }
        entries.settle();
        long[] sorted = Sorted.of(added);
        for (Explored each : explored.values()) {
            if (overlaps(each, sorted)) {
                pending.add(each.function().entry());
                discovery.neverReturn.remove(each.function().entry());
            }
        }
        return true;
    }

    private boolean overlaps(Explored each, long[] addresses) {
        FunctionCfg function = each.function();
        if (!each.leavesFragments()) {
            return function.parts().stream()
                    .anyMatch(part -> Sorted.after(addresses, part.start() - 1)
                            < part.range().end());
        }
        // A new function that follows this one takes with it the cases that lie beyond its entry.
        long next = Sorted.after(entries.sorted(), function.entry());
        Range lost = new Range(next, Sorted.contains(addresses, next) ? firstOld(next, addresses) : next);
        for (int block = 0; block < function.blockCount(); block++) {
            if (Sorted.after(addresses, function.start(block) - 1) <= function.end(block)
                    || lost.contains(function.start(block))) {
                return true;
            }
        }
        return false;
    }

    private long firstOld(long from, long[] added) {
        long entry = from;
        while (Sorted.contains(added, entry)) {
            entry = Sorted.after(entries.sorted(), entry);
        }
        return entry;
    }

    /**
     * A part that nothing leads to goes to the function whose frame was written before it: compilers leave such parts
     * behind. Where that does not fit, it is hand-written code with a convention of its own, and stands alone.
     */
    private boolean placeUnclaimedParts() {
        for (Fragment fragment : code.survey().fragmentsAsEmitted()) {
            boolean waiting = discovery.parts.startsMidFunction(fragment) && !explored.containsKey(fragment.start());
            if (!waiting || owners.containsKey(fragment)) {
                continue;
            }
            Fragment before = discovery.parts.previous(fragment);
            long owner = before == null ? 0 : owners.getOrDefault(before, before.start());
            boolean isPart = explored.containsKey(owner) && !entries.has(fragment.start(), Evidence.POINTER);
            owners.put(fragment, isPart ? owner : fragment.start());
            pending.add(isPart ? owner : fragment.start());
            if (isPart) {
                adopted.computeIfAbsent(owner, key -> new ArrayList<>()).add(fragment);
            }
        }
        return !pending.isEmpty();
    }

    /** Finds more functions that never return, and marks those that go on after a call to one. */
    private boolean dropFallThroughs() {
        List<FunctionCfg> functions = functions();
        List<FunctionCfg> changed = functions.stream()
                .filter(function -> unsearched.contains(function.entry()))
                .toList();
        unsearched.clear();
        // A function stops returning only if one that was explored again does, so those are tried alone first.
        if (2 * changed.size() < functions.size()
                && discovery.neverReturn.containsAll(Returns.never(discovery, changed))) {
            return false;
        }
        LongSet added = new LongOpenHashSet();
        for (long entry : Returns.never(discovery, functions)) {
            if (discovery.neverReturn.add(entry)) {
                added.add(entry);
            }
        }
        if (!added.isEmpty()) {
            code.workers()
                    .filter(functions, function -> continuesAfter(function, added))
                    .forEach(function -> pending.add(function.entry()));
        }
        return !pending.isEmpty();
    }

    private static boolean continuesAfter(FunctionCfg function, LongSet callees) {
        for (int block = 0; block < function.blockCount(); block++) {
            for (int index = 0; index < function.calleeCount(block); index++) {
                if (callees.contains(function.callee(block, index))
                        && function.flow(block).isCall()
                        && function.successor(block, EdgeKind.FALLTHROUGH) >= 0) {
                    return true;
                }
            }
        }
        return false;
    }
}
