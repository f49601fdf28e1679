package org.landfall.exceptions.solve;

import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.conditions.Conditions;
import org.landfall.exceptions.conditions.GuardedExits;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Tier;

/** Both fixpoints over one choice of edges. */
public record Solution(Summaries summaries, UnwindOutcomes outcomes) {
    /** With {@code conditions}, an exception goes no further than the call that refutes its guard. */
    public static Solution of(Graph graph, Tier tier, @Nullable Conditions conditions) {
        return solve(graph, tier, conditions == null ? null : new GuardedExits(graph, conditions), false);
    }

    /** The likely tier, without its wild guesses. */
    public static Solution strictlyLikely(Graph graph, Conditions conditions) {
        return solve(graph, Tier.LIKELY, new GuardedExits(graph, conditions), true);
    }

    private static Solution solve(Graph graph, Tier tier, @Nullable GuardedExits exits, boolean isStrict) {
        int[] calleesFirst = graph.calleesFirst(tier);
        Summaries summaries = new Summaries(graph, calleesFirst, tier, exits, isStrict);
        return new Solution(summaries, new UnwindOutcomes(graph, calleesFirst, summaries));
    }
}
