package org.landfall.output.eicfg;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.landfall.ExceptionState;
import org.landfall.Function;
import org.landfall.StateEdge;
import org.landfall.StateGraph;
import org.landfall.StateVertex;
import org.landfall.output.Escapes;
import org.landfall.output.Words;

/** The state-labelled graph as GraphML. */
public final class EicfgGraphMl {
    private static final int MAX_TYPES = 8;

    private record Key(String name, String owner, String type) {}

    private static final List<Key> KEYS = List.of(
            new Key("kind", "all", "string"),
            new Key("label", "node", "string"),
            new Key("function", "node", "string"),
            new Key("state", "edge", "string"),
            new Key("uncaught", "edge", "int"),
            new Key("selector", "edge", "int"),
            new Key("returnAddress", "edge", "string"),
            new Key("regionStart", "edge", "string"),
            new Key("note", "edge", "string"));

    private final Writer out;
    private final StateWords words = new StateWords(MAX_TYPES);

    private EicfgGraphMl(Writer out) {
        this.out = out;
    }

    public static void write(Writer out, StateGraph graph) throws IOException {
        out.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        out.write("<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
        for (Key key : KEYS) {
            out.write("<key id=\"%s\" for=\"%s\" attr.name=\"%s\" attr.type=\"%s\"/>\n"
                    .formatted(key.name(), key.owner(), key.name(), key.type()));
        }
        out.write("<graph id=\"eicfg\" edgedefault=\"directed\">\n");
        EicfgGraphMl writer = new EicfgGraphMl(out);
        writer.vertices(graph);
        for (StateEdge edge : graph.edges()) {
            writer.edge(edge);
        }
        out.write("</graph>\n</graphml>\n");
    }

    private void vertices(StateGraph graph) throws IOException {
        Optional<Function> current = Optional.empty();
        String name = "";
        for (StateVertex vertex : graph.vertices()) {
            if (!vertex.function().equals(current)) {
                current = vertex.function();
                name = current.map(Function::shortName).orElse("");
            }
            out.write("<node id=\"" + vertex.id() + "\">");
            data("kind", Words.of(vertex.kind()));
            data("label", StateWords.label(vertex));
            data("function", name);
            out.write("</node>\n");
        }
    }

    private void edge(StateEdge edge) throws IOException {
        ExceptionState state = edge.state();
        out.write("<edge source=\"" + edge.from().id() + "\" target=\""
                + edge.to().id() + "\">");
        data("kind", Words.of(edge.kind()));
        data("state", words.label(state));
        data("uncaught", state.isPlain() ? "" : Integer.toString(state.uncaught()));
        data(
                "selector",
                edge.selector().isPresent() ? Integer.toString(edge.selector().getAsInt()) : "");
        data("returnAddress", hex(edge.returnAddress()));
        data("regionStart", hex(edge.regionStart()));
        data("note", edge.note().orElse(""));
        out.write("</edge>\n");
    }

    private static String hex(OptionalLong address) {
        return address.isPresent() ? Words.hex(address.getAsLong()) : "";
    }

    /** XML cannot hold most control characters even as references, so they are spelled out as for a terminal. */
    private void data(String key, String value) throws IOException {
        if (!value.isEmpty()) {
            String escaped = Escapes.forTerminal(value)
                    .replace("&", "&amp;")
                    .replace("<", "&lt;")
                    .replace(">", "&gt;");
            out.write("<data key=\"" + key + "\">" + escaped + "</data>");
        }
    }
}
