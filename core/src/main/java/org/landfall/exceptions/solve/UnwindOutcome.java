package org.landfall.exceptions.solve;

import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.FrameEffect;
import org.landfall.exceptions.graph.Site;

/**
 * What can become of each type from some point of the stack upwards.
 *
 * @param uncaught the search for a handler can run off the stack
 * @param found the search can end at a frame, so that the stack is unwound and cleanups run
 * @param aborted a personality routine can end the program during the search, before any cleanup has run
 * @param caught a handler of the program can take it
 * @param terminated a frame can end the program instead
 * @param caughtOutside code that is not analysed can take it
 * @param doubtful it can pass an unresolved function, or leave one whose caller may be unresolved
 */
public record UnwindOutcome(
        TypeSet uncaught,
        TypeSet found,
        TypeSet aborted,
        TypeSet caught,
        TypeSet terminated,
        TypeSet caughtOutside,
        TypeSet doubtful) {
    private static final TypeSet NONE = TypeSet.EMPTY;
    public static final UnwindOutcome NOTHING = atTop(NONE, NONE, NONE);

    /** The outcome above the outermost frame that is known. */
    public static UnwindOutcome atTop(TypeSet uncaught, TypeSet found, TypeSet caughtOutside) {
        return new UnwindOutcome(uncaught, found, NONE, NONE, NONE, caughtOutside, NONE);
    }

    /** The outcome at {@code site}, if this is the one above its frame. */
    public UnwindOutcome below(Site site) {
        FrameEffect effect = site.effect();
        TypeSet passes = effect.searchPasses();
        return new UnwindOutcome(
                uncaught.intersect(passes),
                found.intersect(passes).union(effect.searchStops()),
                aborted.intersect(passes).union(effect.searchAborts()),
                caught.intersect(effect.leaves()).union(effect.caught()),
                terminated.intersect(effect.leaves()).union(effect.terminated()),
                caughtOutside.intersect(effect.leaves()),
                site.frame().isUnresolved()
                        ? passes.union(effect.searchStops()).union(effect.searchAborts())
                        : doubtful.intersect(passes));
    }

    public UnwindOutcome withFound(TypeSet types) {
        return new UnwindOutcome(uncaught, types, aborted, caught, terminated, caughtOutside, doubtful);
    }

    UnwindOutcome withDoubtful(TypeSet types) {
        return new UnwindOutcome(uncaught, found, aborted, caught, terminated, caughtOutside, types);
    }

    UnwindOutcome without(TypeSet types) {
        if (types.isEmpty()) {
            return this;
        }
        return new UnwindOutcome(
                uncaught.without(types),
                found.without(types),
                aborted.without(types),
                caught.without(types),
                terminated.without(types),
                caughtOutside.without(types),
                doubtful);
    }

    public boolean includes(UnwindOutcome other) {
        return uncaught.containsAll(other.uncaught)
                && found.containsAll(other.found)
                && aborted.containsAll(other.aborted)
                && caught.containsAll(other.caught)
                && terminated.containsAll(other.terminated)
                && caughtOutside.containsAll(other.caughtOutside)
                && doubtful.containsAll(other.doubtful);
    }

    public UnwindOutcome or(UnwindOutcome other) {
        return new UnwindOutcome(
                uncaught.union(other.uncaught),
                found.union(other.found),
                aborted.union(other.aborted),
                caught.union(other.caught),
                terminated.union(other.terminated),
                caughtOutside.union(other.caughtOutside),
                doubtful.union(other.doubtful));
    }
}
