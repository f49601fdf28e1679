package org.landfall.exceptions;

/** Both fixpoints over one choice of edges. */
public record Solution(Summaries summaries, Prospects prospects) {
    static Solution of(Graph graph, Frame[] calleesFirst, boolean exactOnly) {
        Summaries summaries = new Summaries(graph, calleesFirst, exactOnly);
        return new Solution(summaries, new Prospects(graph, calleesFirst, summaries, exactOnly));
    }
}
