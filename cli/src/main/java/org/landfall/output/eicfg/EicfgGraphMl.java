package org.landfall.output.eicfg;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.landfall.ExceptionState;
import org.landfall.Function;
import org.landfall.StateEdge;
import org.landfall.StateGraph;
import org.landfall.StateVertex;
import org.landfall.output.GraphMl;
import org.landfall.output.Words;

/** The state-labelled graph as GraphML. */
public final class EicfgGraphMl {
    private static final int MAX_TYPES = 8;

    private static final List<GraphMl.Key> KEYS = List.of(
            new GraphMl.Key("kind", "all", "string"),
            new GraphMl.Key("label", "node", "string"),
            new GraphMl.Key("function", "node", "string"),
            new GraphMl.Key("state", "edge", "string"),
            new GraphMl.Key("uncaught", "edge", "int"),
            new GraphMl.Key("selector", "edge", "int"),
            new GraphMl.Key("returnAddress", "edge", "string"),
            new GraphMl.Key("regionStart", "edge", "string"),
            new GraphMl.Key("note", "edge", "string"));

    private EicfgGraphMl() {}

    public static void write(Writer out, StateGraph graph) throws IOException {
        GraphMl xml = new GraphMl(out, "eicfg", KEYS);
        vertices(xml, graph);
        StateWords words = new StateWords(MAX_TYPES);
        for (StateEdge edge : graph.edges()) {
            edge(xml, edge, words);
        }
        xml.end();
    }

    private static void vertices(GraphMl xml, StateGraph graph) throws IOException {
        Optional<Function> current = Optional.empty();
        String name = "";
        for (StateVertex vertex : graph.vertices()) {
            if (!vertex.function().equals(current)) {
                current = vertex.function();
                name = current.map(Function::shortName).orElse("");
            }
            xml.node(vertex.id(), "kind", Words.of(vertex.kind()), "label", StateWords.label(vertex), "function", name);
        }
    }

    private static void edge(GraphMl xml, StateEdge edge, StateWords words) throws IOException {
        ExceptionState state = edge.state();
        OptionalInt selector = edge.selector();
        String[] data = {
            "kind", Words.of(edge.kind()),
            "state", words.label(state),
            "uncaught", state.isPlain() ? "" : Integer.toString(state.uncaught()),
            "selector", selector.isPresent() ? Integer.toString(selector.getAsInt()) : "",
            "returnAddress", hex(edge.returnAddress()),
            "regionStart", hex(edge.regionStart()),
            "note", edge.note().orElse("")
        };
        xml.edge(edge.from().id(), edge.to().id(), data);
    }

    private static String hex(OptionalLong address) {
        return address.isPresent() ? Words.hex(address.getAsLong()) : "";
    }
}
