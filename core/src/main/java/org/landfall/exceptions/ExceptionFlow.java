package org.landfall.exceptions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.rtti.Type;

/** The exception flow of a program: its first unit, and the libraries that were analysed with it. Thread-safe. */
public final class ExceptionFlow {
    private final Graph graph;
    private final Frame[] calleesFirst;
    private final Solution possible;
    private @Nullable Solution certain;

    public ExceptionFlow(List<Unit> units, Binding binding) {
        units.forEach(unit -> RuntimeRecognition.run(unit.program()));
        graph = new Graph(units);
        Linker.link(graph, binding);
        Fates.assign(graph.frames, graph.types);
        calleesFirst = Worklist.calleesFirst(graph.frames);
        possible = Solution.of(graph, calleesFirst, false);
    }

    public TypeTable types() {
        return graph.types;
    }

    /** The frames of the unit's functions, in the same order. */
    public List<Frame> frames(Unit unit) {
        return graph.framesOf(unit);
    }

    public @Nullable Frame frameAt(Unit unit, long entry) {
        return graph.frameAt(unit, entry);
    }

    /** The solution over every edge that may be real. */
    public Solution possible() {
        return possible;
    }

    /** The solution over the edges that surely are. */
    public synchronized Solution certain() {
        if (certain == null) {
            certain = Solution.of(graph, calleesFirst, true);
        }
        return certain;
    }

    public Unwinding unwind(Site site, Type type) {
        return new Unwinding(possible, site, type);
    }

    /** Up to {@code limit} endings of one kind, nearest first: those over exact edges if there are any, else others. */
    public List<Ending> endings(Site site, Type type, Ending.Kind kind, int limit) {
        List<Ending> exact = EndingSearch.nearest(certain(), site, type, kind, limit);
        return exact.isEmpty() ? EndingSearch.nearest(possible, site, type, kind, limit) : exact;
    }
}
