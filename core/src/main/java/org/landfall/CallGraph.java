package org.landfall;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.calls.IndirectTargets;
import org.landfall.calls.returns.ReturnEdges;
import org.landfall.calls.sets.SharedSet;
import org.landfall.support.Lazy;

/** Which function calls which, and where each returns to, within the analysed file. */
public final class CallGraph {
    private final Analysis analysis;
    private final ReturnEdges returns;

    /** The sites that list each callee, by its entry, and those that use each set. */
    private record Callers(Map<Long, List<CallSite>> byCallee, Map<SharedSet, List<CallSite>> bySet) {}

    private final Lazy<Callers> callers = new Lazy<>(this::findCallers);

    private CallGraph(Analysis analysis) {
        this.analysis = analysis;
        IndirectTargets targets = analysis.module.targets();
        returns = targets.returnEdges(targets::at);
    }

    /** It walks the whole file, so keep the answer. */
    public static CallGraph of(Analysis analysis) {
        return new CallGraph(analysis);
    }

    /** The function's calls and tail calls, by address. */
    public List<CallSite> callsIn(Function function) {
        List<CallSite> sites = new ArrayList<>();
        var graph = function.frame.function();
        for (int block = 0; block < graph.blockCount(); block++) {
            if (graph.calls(block)) {
                sites.add(new CallSite(new Block(function, block)));
            }
        }
        return sites;
    }

    /** The calls and tail calls that have the function among their {@link CallSite#callees}, by caller and address. */
    public List<CallSite> callersOf(Function function) {
        return List.copyOf(callers.get().byCallee().getOrDefault(own(function).entry(), List.of()));
    }

    /** Those that have it in their {@link CallSite#targetSet}, and so may call it, in the same order. */
    public List<CallSite> possibleCallersOf(Function function) {
        long entry = own(function).entry();
        return callers.get().bySet().entrySet().stream()
                .filter(each -> each.getKey().contains(entry))
                .flatMap(each -> each.getValue().stream())
                .sorted(Comparator.comparingLong(
                                (CallSite site) -> site.function().entry())
                        .thenComparingLong(CallSite::address))
                .toList();
    }

    private Callers findCallers() {
        Callers found = new Callers(new HashMap<>(), new HashMap<>());
        analysis.functions().stream()
                .flatMap(function -> callsIn(function).stream())
                .forEach(site -> {
                    site.callees().stream()
                            .flatMapToLong(edge -> edge.target().stream())
                            .distinct()
                            .forEach(callee -> found.byCallee()
                                    .computeIfAbsent(callee, key -> new ArrayList<>())
                                    .add(site));
                    SharedSet set = site.sharedSet();
                    if (set != null) {
                        found.bySet()
                                .computeIfAbsent(set, key -> new ArrayList<>())
                                .add(site);
                    }
                });
        return found;
    }

    /** Where the function's returns can go, through any chain of tail calls. */
    public ReturnTargets returnsOf(Function function) {
        return new ReturnTargets(own(function), returns);
    }

    private Function own(Function function) {
        if (function.frame.module() != analysis.module) {
            throw new IllegalArgumentException(function.name() + " is not a function of " + analysis.file());
        }
        return function;
    }

    /** Sorted: where a function that is entered through this set can return to. */
    public long[] returnAddresses(TargetSet set) {
        return returns.through(set.shared);
    }

    /** Measures the graph against coarser ones, which it builds for the purpose. */
    public CallFigures figures() {
        return new CallFigures(analysis, returns);
    }
}
