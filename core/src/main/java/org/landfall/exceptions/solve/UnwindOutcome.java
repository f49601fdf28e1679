package org.landfall.exceptions.solve;

import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.FrameEffect;

/**
 * What can become of each type from some point of the stack upwards.
 *
 * @param uncaught the search for a handler can run off the stack
 * @param found the search can end at a frame, so that the stack is unwound and cleanups run
 * @param caught a handler of the program can take it
 * @param terminated a frame can end the program instead
 * @param caughtOutside code that is not analysed can take it
 * @param doubtful it can pass a function with an unresolved transfer or a damaged table
 */
public record UnwindOutcome(
        TypeSet uncaught, TypeSet found, TypeSet caught, TypeSet terminated, TypeSet caughtOutside, TypeSet doubtful) {
    static final UnwindOutcome NOTHING =
            new UnwindOutcome(TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY);

    /** The prospect at a site with this {@code fate}, in a frame whose callers offer this prospect. */
    UnwindOutcome below(FrameEffect effect, boolean unresolved) {
        TypeSet passes = effect.searchPasses();
        return new UnwindOutcome(
                uncaught.intersect(passes),
                found.intersect(passes).union(effect.searchStops()),
                caught.intersect(effect.leaves()).union(effect.caught()),
                terminated.intersect(effect.leaves()).union(effect.terminated()),
                caughtOutside.intersect(effect.leaves()),
                unresolved ? passes.union(effect.searchStops()) : doubtful.intersect(passes));
    }

    boolean includes(UnwindOutcome other) {
        return uncaught.containsAll(other.uncaught)
                && found.containsAll(other.found)
                && caught.containsAll(other.caught)
                && terminated.containsAll(other.terminated)
                && caughtOutside.containsAll(other.caughtOutside)
                && doubtful.containsAll(other.doubtful);
    }

    UnwindOutcome or(UnwindOutcome other) {
        return new UnwindOutcome(
                uncaught.union(other.uncaught),
                found.union(other.found),
                caught.union(other.caught),
                terminated.union(other.terminated),
                caughtOutside.union(other.caughtOutside),
                doubtful.union(other.doubtful));
    }
}
