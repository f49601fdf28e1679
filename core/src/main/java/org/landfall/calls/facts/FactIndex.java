package org.landfall.calls.facts;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Looks up the facts of one function, so that a function with many calls is not searched once for each. */
public final class FactIndex {
    private final Map<Source, List<CallFact>> calls = new HashMap<>();
    private final Map<Source, List<FunctionFacts.Comparison>> comparisons = new HashMap<>();
    private final Map<Long, List<FunctionFacts.Store>> frameStores = new HashMap<>();

    public FactIndex(FunctionFacts facts) {
        for (CallFact call : facts.calls()) {
            if (call.slot().mayPoint()) {
                calls.computeIfAbsent(call.slot().source(), key -> new ArrayList<>(2))
                        .add(call);
            }
        }
        for (FunctionFacts.Comparison comparison : facts.comparisons()) {
            comparisons
                    .computeIfAbsent(comparison.load().address().source(), key -> new ArrayList<>(2))
                    .add(comparison);
        }
        for (FunctionFacts.Store store : facts.stores()) {
            if (store.address().is(Source.Kind.FRAME)) {
                frameStores
                        .computeIfAbsent(store.address().offset(), key -> new ArrayList<>(2))
                        .add(store);
            }
        }
    }

    /** The calls whose targets are loaded through the table. */
    public List<CallFact> callsThrough(Source table) {
        return calls.getOrDefault(table, List.of());
    }

    /** The comparisons of what is loaded through the table. */
    public List<FunctionFacts.Comparison> comparisonsOf(Source table) {
        return comparisons.getOrDefault(table, List.of());
    }

    /** The stores to this offset of the stack, in any of the function's frames. */
    public List<FunctionFacts.Store> storesInFrame(long offset) {
        return frameStores.getOrDefault(offset, List.of());
    }
}
