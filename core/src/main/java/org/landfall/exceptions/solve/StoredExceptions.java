package org.landfall.exceptions.solve;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.landfall.calls.sets.Callee;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;

/**
 * What each {@code exception_ptr} that is rethrown can hold: what was put into any. The likely tier takes only what
 * was put in at the calls that tracing leads back to, if there are any.
 */
final class StoredExceptions {
    private final Graph graph;
    private final Tier tier;
    private final Map<Callee, TypeSet> byOrigin;
    private TypeSet all;

    StoredExceptions(Graph graph, Tier tier) {
        this.graph = graph;
        this.tier = tier;
        byOrigin = new HashMap<>(graph.pointedAt);
        all = graph.pointed;
    }

    /** Returns whether a type is new there. */
    boolean capture(Site site, TypeSet types) {
        Callee place = graph.placeOf(site);
        TypeSet before = byOrigin.getOrDefault(place, TypeSet.EMPTY);
        byOrigin.put(place, before.union(types));
        all = all.union(types);
        return !before.containsAll(types);
    }

    TypeSet rethrownAt(Site site) {
        Set<Callee> origins = tier == Tier.BOUNDED
                ? Set.of()
                : site.frame().module().targets().originsOfRethrown(site.address());
        if (origins.isEmpty()) {
            return all;
        }
        return origins.stream()
                .map(origin -> byOrigin.getOrDefault(origin, TypeSet.EMPTY))
                .reduce(TypeSet.EMPTY, TypeSet::union);
    }
}
