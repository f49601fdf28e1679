package org.landfall.output.eicfg;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.landfall.Analysis;
import org.landfall.Function;
import org.landfall.Names;
import org.landfall.StateEdge;
import org.landfall.StateGraph;
import org.landfall.StateVertex;
import org.landfall.output.Dot;
import org.landfall.output.Words;

/** The state-labelled graph for Graphviz, with a cluster for each function. */
public final class EicfgDot {
    private static final int MAX_TYPES = 3;

    private EicfgDot() {}

    public static void write(Writer out, Analysis analysis, StateGraph graph) throws IOException {
        Dot dot = new Dot(out, analysis.file().toString());
        vertices(dot, graph);
        StateWords words = new StateWords(MAX_TYPES);
        for (StateEdge edge : graph.edges()) {
            dot.edge(edge.from().id(), edge.to().id(), label(edge, words), attributes(edge));
        }
        dot.end();
    }

    private static void vertices(Dot dot, StateGraph graph) throws IOException {
        Optional<Function> open = Optional.empty();
        for (StateVertex vertex : graph.vertices()) {
            Optional<Function> function = vertex.function();
            if (!function.equals(open)) {
                if (open.isPresent()) {
                    dot.endCluster();
                }
                if (function.isPresent()) {
                    dot.beginCluster(vertex.id(), function.get().name());
                }
                open = function;
            }
            String address = vertex.address().isPresent() ? vertex.id() + "  " : "";
            dot.node(vertex.id(), List.of(address + StateWords.label(vertex)), attributes(vertex));
        }
        if (open.isPresent()) {
            dot.endCluster();
        }
    }

    private static String attributes(StateVertex vertex) {
        return switch (vertex.kind()) {
            case INSTRUCTION -> "";
            case GOOD -> "shape=ellipse, color=darkgreen";
            case BAD, UNRESOLVED -> "shape=ellipse, color=red";
            default -> "shape=ellipse";
        };
    }

    private static String attributes(StateEdge edge) {
        return switch (edge.kind()) {
            case LAND, UNWIND -> "style=dashed, color=red";
            case CALL, RETURN, START -> "color=blue";
            default -> "";
        };
    }

    private static String label(StateEdge edge, StateWords words) {
        List<String> parts = new ArrayList<>();
        edge.note().ifPresent(note -> parts.add(Names.withoutParameters(note)));
        edge.returnAddress().ifPresent(address -> parts.add("unwinding " + Words.hex(address)));
        if (!edge.state().isPlain()) {
            parts.add(words.label(edge.state()));
        }
        return String.join("; ", parts);
    }
}
