package org.landfall.exceptions.solve;

import org.landfall.exceptions.graph.Graph;

/** Both fixpoints over one choice of edges. */
public record Solution(Summaries summaries, UnwindOutcomes outcomes) {
    public static Solution of(Graph graph, int[] calleesFirst, boolean exactOnly) {
        Summaries summaries = new Summaries(graph, calleesFirst, exactOnly);
        return new Solution(summaries, new UnwindOutcomes(graph, calleesFirst, summaries, exactOnly));
    }
}
