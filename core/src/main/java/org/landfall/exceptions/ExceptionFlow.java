package org.landfall.exceptions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.link.Binding;
import org.landfall.exceptions.link.FrameEffects;
import org.landfall.exceptions.link.Linker;
import org.landfall.exceptions.paths.EndingPath;
import org.landfall.exceptions.paths.EndingSearch;
import org.landfall.exceptions.paths.Unwinding;
import org.landfall.exceptions.recognition.RuntimeRecognition;
import org.landfall.exceptions.solve.FrameOrder;
import org.landfall.exceptions.solve.Solution;
import org.landfall.rtti.Type;

/** The exception flow of a program: its first unit, and the libraries that were analysed with it. Thread-safe. */
public final class ExceptionFlow {
    private final Graph graph;
    private final Frame[] calleesFirst;
    private final Solution possible;
    private @Nullable Solution certain;

    public ExceptionFlow(List<LoadedModule> modules, Binding binding) {
        modules.forEach(module -> RuntimeRecognition.run(module.program()));
        graph = new Graph(modules);
        Linker.link(graph, binding);
        FrameEffects.assign(graph.frames, graph.types);
        calleesFirst = FrameOrder.calleesFirst(graph.frames);
        possible = Solution.of(graph, calleesFirst, false);
    }

    public TypeTable types() {
        return graph.types;
    }

    /** The frames of the unit's functions, in the same order. */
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
    public List<EndingPath> endings(Site site, Type type, EndingPath.Kind kind, int limit) {
        List<EndingPath> exact = EndingSearch.nearest(certain(), site, type, kind, limit);
        return exact.isEmpty() ? EndingSearch.nearest(possible, site, type, kind, limit) : exact;
    }
}
