package org.landfall.exceptions.states;

import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.FrameEffect;
import org.landfall.exceptions.graph.Site;

/**
 * How the search for a handler can end for each type, from some point of the stack upwards.
 *
 * @param found at a frame, so that unwinding begins
 * @param uncaught off the end of the stack
 * @param forbidden in a personality routine that ends the program at once
 * @param caught the types that a handler then takes
 */
record Search(TypeSet found, TypeSet uncaught, TypeSet forbidden, TypeSet caught) {
    static final Search NOTHING = offStack(TypeSet.EMPTY);

    static Search offStack(TypeSet types) {
        return new Search(TypeSet.EMPTY, types, TypeSet.EMPTY, TypeSet.EMPTY);
    }

    /** The search from {@code site}, if this is the one from the callers of its frame. */
    Search below(Site site, CxxRuntime runtime) {
        FrameEffect effect = site.effect();
        TypeSet passes = effect.searchPasses();
        // At a call that the table does not list, libstdc++ unwinds first and libc++abi does not.
        TypeSet atOnce = runtime == CxxRuntime.LIBCXXABI ? site.decision().terminates() : TypeSet.EMPTY;
        return new Search(
                found.intersect(passes).union(effect.searchStops().without(atOnce)),
                uncaught.intersect(passes),
                forbidden.intersect(passes).union(atOnce),
                caught.intersect(effect.leaves()).union(effect.caught()));
    }

    Search withFound(TypeSet types) {
        return new Search(types, uncaught, forbidden, caught);
    }

    Search or(Search other) {
        return new Search(
                found.union(other.found),
                uncaught.union(other.uncaught),
                forbidden.union(other.forbidden),
                caught.union(other.caught));
    }
}
