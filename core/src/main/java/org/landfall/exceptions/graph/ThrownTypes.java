package org.landfall.exceptions.graph;

import java.util.function.IntPredicate;
import org.landfall.exceptions.abi.TypeSet;

/** Tells apart the throw expressions that a compiler merged into one call. */
public final class ThrownTypes {
    private ThrownTypes() {}

    /** The types that {@code site} throws when it is reached through the blocks that {@code runs} accepts. */
    public static TypeSet through(Site site, IntPredicate runs) {
        TypeSet types = site.own;
        for (Site.Conditional each : site.conditional) {
            types = runs.test(each.source()) ? types.union(each.types()) : types;
        }
        return types;
    }
}
