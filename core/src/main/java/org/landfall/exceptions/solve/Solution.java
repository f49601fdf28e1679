package org.landfall.exceptions.solve;

import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Tier;

/** Both fixpoints over one choice of edges. */
public record Solution(Summaries summaries, UnwindOutcomes outcomes) {
    public static Solution of(Graph graph, Tier tier) {
        int[] calleesFirst = graph.calleesFirst(tier);
        Summaries summaries = new Summaries(graph, calleesFirst, tier);
        return new Solution(summaries, new UnwindOutcomes(graph, calleesFirst, summaries));
    }
}
