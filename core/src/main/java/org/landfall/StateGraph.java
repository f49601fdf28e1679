package org.landfall;

import java.util.List;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.states.Census;
import org.landfall.exceptions.states.Exploration;
import org.landfall.exceptions.states.GraphListing;

/**
 * The instruction-level graph whose edges are labelled with the exception state under which they are taken: the
 * exceptional interprocedural control-flow graph. Vertices and edges are made as they are read, in a fixed order.
 */
public final class StateGraph {
    private final Analysis analysis;
    private final List<Frame> from;
    private final boolean exceptions;
    private final Confidence least;
    private final Exploration graph;

    private StateGraph(Analysis analysis, List<Frame> from, boolean exceptions, Confidence least) {
        this.least = least;
        this.analysis = analysis;
        this.from = from;
        this.exceptions = exceptions;
        graph = new Exploration(analysis.exceptions, analysis.module, from, exceptions, least.tier());
    }

    /** The graph of all that the entry point, the loader and the users of a library can start. */
    public static StateGraph of(Analysis analysis) {
        return of(analysis, List.of());
    }

    /** The graph of what runs during a call of these functions of the analysis; with none, of the whole program. */
    public static StateGraph of(Analysis analysis, List<Function> from) {
        return of(analysis, from, Confidence.BOUNDED);
    }

    /** The same over the call edges of one tier. A call that has none there is stepped over. */
    public static StateGraph of(Analysis analysis, List<Function> from, Confidence least) {
        if (from.stream().anyMatch(function -> function.analysis != analysis)) {
            throw new IllegalArgumentException("the functions must belong to the analysis");
        }
        return new StateGraph(
                analysis,
                from.stream().map(function -> function.frame).toList(),
                analysis.module.followsExceptions(),
                least);
    }

    /** The graph from the same start in which a throw ends the program, and the runtime's other calls do nothing. */
    public StateGraph baseline() {
        return exceptions ? new StateGraph(analysis, from, false, least) : this;
    }

    /** The tier whose call edges the graph has. */
    public Confidence confidence() {
        return least;
    }

    public Iterable<StateVertex> vertices() {
        return () -> new GraphListing(graph)
                .vertices()
                .map(vertex -> new StateVertex(analysis, vertex))
                .iterator();
    }

    /** One for each state in which control can pass between two vertices. */
    public Iterable<StateEdge> edges() {
        return () -> new GraphListing(graph)
                .transitions()
                .map(edge -> new StateEdge(analysis, edge))
                .iterator();
    }

    /** It walks the whole graph and its baseline, so keep the answer. */
    public Counts counts() {
        long instructions = Census.instructions(graph);
        long ordinary = exceptions ? Census.instructions(baseline().graph) : instructions;
        return new Counts(new Census(graph), instructions, instructions - ordinary);
    }

    /** The size of a graph. An edge counts once, however many states it has. */
    public static final class Counts {
        private final Census census;
        private final long instructions;
        private final long exceptionalInstructions;

        private Counts(Census census, long instructions, long exceptionalInstructions) {
            this.census = census;
            this.instructions = instructions;
            this.exceptionalInstructions = exceptionalInstructions;
        }

        public long instructions() {
            return instructions;
        }

        /** Those that the baseline does not reach. */
        public long exceptionalInstructions() {
            return exceptionalInstructions;
        }

        /** The edges that enter a pad or leave a frame with an exception. */
        public long unwindEdges() {
            return census.unwindEdges();
        }

        /** The throws and rethrows among the instructions. */
        public long throwSites() {
            return census.throwSites();
        }

        /** Those whose exception a handler in the graph can take. */
        public long caughtThrows() {
            return census.caughtThrows();
        }

        public long goodEnds() {
            return census.goodEnds();
        }

        public long badEnds() {
            return census.badEnds();
        }

        /** The transfers whose targets may be missing. */
        public long unresolved() {
            return census.unresolved();
        }
    }
}
