package org.landfall.exceptions;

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
public record Prospect(
        TypeSet uncaught, TypeSet found, TypeSet caught, TypeSet terminated, TypeSet caughtOutside, TypeSet doubtful) {
    static final Prospect NOTHING =
            new Prospect(TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY);

    /** The prospect at a site with this {@code fate}, in a frame whose callers offer this prospect. */
    Prospect below(Fate fate, boolean unresolved) {
        TypeSet passes = fate.searchPasses();
        return new Prospect(
                uncaught.intersect(passes),
                found.intersect(passes).union(fate.searchStops()),
                caught.intersect(fate.leaves()).union(fate.caught()),
                terminated.intersect(fate.leaves()).union(fate.terminated()),
                caughtOutside.intersect(fate.leaves()),
                unresolved ? passes.union(fate.searchStops()) : doubtful.intersect(passes));
    }

    boolean includes(Prospect other) {
        return uncaught.containsAll(other.uncaught)
                && found.containsAll(other.found)
                && caught.containsAll(other.caught)
                && terminated.containsAll(other.terminated)
                && caughtOutside.containsAll(other.caughtOutside)
                && doubtful.containsAll(other.doubtful);
    }

    Prospect or(Prospect other) {
        return new Prospect(
                uncaught.union(other.uncaught),
                found.union(other.found),
                caught.union(other.caught),
                terminated.union(other.terminated),
                caughtOutside.union(other.caughtOutside),
                doubtful.union(other.doubtful));
    }
}
