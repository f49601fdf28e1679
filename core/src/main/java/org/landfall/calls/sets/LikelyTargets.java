package org.landfall.calls.sets;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The targets of one call for which the file has evidence. They are among those of its bound.
 *
 * @param own those in the call's own file; the method names the weakest evidence that was used
 * @param traced those of them that were seen to arrive
 * @param foreign those in other modules
 * @param byCaller where the function calls what it is given: the targets while it runs for the call at an address
 */
public record LikelyTargets(SharedSet own, SharedSet traced, List<Callee> foreign, Map<Long, Set<Callee>> byCaller) {
    private static final String CLASS_FAMILY = "class-family";

    public LikelyTargets(SharedSet own, SharedSet traced, List<Callee> foreign) {
        this(own, traced, foreign, Map.of());
    }

    /** Whether they were all seen to arrive, or override a function that was. */
    public boolean isOfOneType() {
        return own == traced || own.method().equals(CLASS_FAMILY);
    }

    /** The same without the guesses. */
    public LikelyTargets onlyTraced() {
        return own == traced ? this : new LikelyTargets(traced, traced, List.of());
    }
}
