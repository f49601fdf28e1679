package org.landfall.calls.points;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.sets.Callee;

/** The result of tracing: what reaches each call, and where functions are stored and passed. */
public final class Trace {
    private static final SiteTrace NOTHING = new SiteTrace();

    final IdentityHashMap<CallFact, SiteTrace> sites = new IdentityHashMap<>();
    final Map<Long, Set<Set<Callee>>> stored = new HashMap<>();
    final Map<Integer, Set<Callee>> passed = new HashMap<>();

    final Map<Callee, Set<Callee>> rethrown = new HashMap<>();

    /** For each call that rethrows an {@code exception_ptr}, the calls that have filled it. */
    public Map<Callee, Set<Callee>> rethrown() {
        return rethrown;
    }

    public SiteTrace at(CallFact call) {
        return sites.getOrDefault(call, NOTHING);
    }

    /** What each instruction that stores functions at this offset of a record can store. */
    public Set<Set<Callee>> storedAt(long offset) {
        return stored.getOrDefault(offset, Set.of());
    }

    /** The same for all offsets. */
    public List<Set<Callee>> storedAnywhere() {
        return stored.values().stream().flatMap(Set::stream).toList();
    }

    /** The functions that indirect calls pass as the argument at this position. */
    public Set<Callee> passedAt(int position) {
        return passed.getOrDefault(position, Set.of());
    }
}
