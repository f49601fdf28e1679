package org.landfall.exceptions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.paths.EndingPath;
import org.landfall.exceptions.paths.EndingSearch;
import org.landfall.exceptions.paths.Unwinding;
import org.landfall.exceptions.solve.Solution;
import org.landfall.rtti.Type;
import org.landfall.support.Lazy;

/** The exception flow of a program: its first module, and the libraries that were analysed with it. Thread-safe. */
public final class ExceptionFlow {
    private final Graph graph;
    private final Solution possible;
    private final Lazy<Solution> certain;

    private ExceptionFlow(Graph graph, int[] calleesFirst, Solution possible) {
        this.graph = graph;
        this.possible = possible;
        certain = new Lazy<>(() -> Solution.of(graph, calleesFirst, true));
    }

    /** Solves a graph that is linked, and whose sites have their effects. */
    public static ExceptionFlow solve(Graph graph) {
        int[] calleesFirst = graph.calleesFirst();
        return new ExceptionFlow(graph, calleesFirst, Solution.of(graph, calleesFirst, false));
    }

    /** The program, then the libraries that were analysed with it. */
    public List<LoadedModule> modules() {
        return graph.modules;
    }

    public TypeTable types() {
        return graph.types;
    }

    /** The frames of the module's functions, in the same order. */
    public List<Frame> frames(LoadedModule module) {
        return graph.framesOf(module);
    }

    public @Nullable Frame frameAt(LoadedModule module, long entry) {
        return graph.frameAt(module, entry);
    }

    /** The solution over every edge that may be real. */
    public Solution possible() {
        return possible;
    }

    /** The solution over the edges that surely are. */
    public Solution certain() {
        return certain.get();
    }

    public Unwinding unwind(Site site, Type type) {
        return new Unwinding(possible, site, type);
    }

    /** Up to {@code limit} endings of one kind, nearest first: those over exact edges if there are any, else others. */
    public List<EndingPath> endings(Site site, Type type, EndingPath.Kind kind, int limit) {
        List<EndingPath> exact = EndingSearch.nearest(certain(), site, type, kind, limit);
        return exact.isEmpty() ? EndingSearch.nearest(possible, site, type, kind, limit) : exact;
    }
}
