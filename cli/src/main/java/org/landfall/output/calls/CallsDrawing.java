package org.landfall.output.calls;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.Names;
import org.landfall.TargetSet;
import org.landfall.output.Dot;
import org.landfall.output.Escapes;
import org.landfall.output.Words;

/** The call graph as DOT or GraphML. A target set is one node, between the functions that use it and its members. */
public final class CallsDrawing {
    private interface Canvas {
        void node(String id, String kind, String label) throws IOException;

        void edge(String from, String to, String kind, String method) throws IOException;
    }

    private final Canvas canvas;
    private final Analysis analysis;
    private final Set<String> drawn = new HashSet<>();
    private final Map<TargetSet, String> sets = new HashMap<>();

    private CallsDrawing(Canvas canvas, Analysis analysis) {
        this.canvas = canvas;
        this.analysis = analysis;
    }

    public static void dot(Writer out, Analysis analysis, CallGraph graph, List<Function> functions)
            throws IOException {
        Dot dot = new Dot(out, "calls");
        new CallsDrawing(new DotCanvas(dot), analysis).draw(graph, functions);
        dot.end();
    }

    public static void graphMl(Writer out, Analysis analysis, CallGraph graph, List<Function> functions)
            throws IOException {
        out.write("""
                <?xml version="1.0" encoding="UTF-8"?>
                <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
                <key id="label" for="node" attr.name="label" attr.type="string"/>
                <key id="kind" for="all" attr.name="kind" attr.type="string"/>
                <key id="method" for="edge" attr.name="method" attr.type="string"/>
                <graph id="calls" edgedefault="directed">
                """);
        new CallsDrawing(new XmlCanvas(out), analysis).draw(graph, functions);
        out.write("</graph>\n</graphml>\n");
    }

    private void draw(CallGraph graph, List<Function> functions) throws IOException {
        for (Function function : functions) {
            String caller = function(function.entry());
            Set<List<String>> edges = new HashSet<>();
            for (CallSite site : graph.callsIn(function)) {
                for (Edge edge : site.callees()) {
                    String callee = edge.target().isPresent()
                            ? function(edge.target().getAsLong())
                            : imported(edge.importName().orElseThrow());
                    edge(caller, callee, site, edges);
                }
                if (site.targetSet().isPresent()) {
                    edge(caller, set(site.targetSet().get()), site, edges);
                }
            }
        }
    }

    private void edge(String from, String to, CallSite site, Set<List<String>> known) throws IOException {
        String kind = site.isTailCall() ? "tailcall" : "call";
        if (known.add(List.of(to, kind, site.method()))) {
            canvas.edge(from, to, kind, site.method());
        }
    }

    private String function(long entry) throws IOException {
        String id = hex(entry);
        if (drawn.add(id)) {
            canvas.node(
                    id,
                    "function",
                    analysis.functionAt(entry).map(Function::shortName).orElse(id));
        }
        return id;
    }

    private String imported(String symbol) throws IOException {
        String id = "import:" + symbol;
        if (drawn.add(id)) {
            canvas.node(id, "import", Names.withoutParameters(symbol));
        }
        return id;
    }

    private String set(TargetSet set) throws IOException {
        String id = sets.computeIfAbsent(set, key -> "set:" + sets.size());
        if (drawn.add(id)) {
            canvas.node(id, "set", set.method() + ": " + Words.count(set.size(), "target"));
            for (long entry : set.addresses()) {
                canvas.edge(id, function(entry), "member", set.method());
            }
            for (String symbol : set.imports()) {
                canvas.edge(id, imported(symbol), "member", set.method());
            }
        }
        return id;
    }

    private record DotCanvas(Dot dot) implements Canvas {
        @Override
        public void node(String id, String kind, String label) throws IOException {
            dot.node(
                    id,
                    List.of(label),
                    switch (kind) {
                        case "import" -> "style=dashed";
                        case "set" -> "shape=ellipse";
                        default -> "";
                    });
        }

        @Override
        public void edge(String from, String to, String kind, String method) throws IOException {
            boolean labelled = !kind.equals("member") && !method.equals("direct");
            dot.edge(
                    from,
                    to,
                    labelled ? method : "",
                    switch (kind) {
                        case "tailcall" -> "style=dashed";
                        case "member" -> "style=dotted";
                        default -> "";
                    });
        }
    }

    private record XmlCanvas(Writer out) implements Canvas {
        @Override
        public void node(String id, String kind, String label) throws IOException {
            out.write("<node id=\"" + escaped(id) + "\">" + data("kind", kind) + data("label", label) + "</node>\n");
        }

        @Override
        public void edge(String from, String to, String kind, String method) throws IOException {
            out.write("<edge source=\"" + escaped(from) + "\" target=\"" + escaped(to) + "\">");
            out.write(data("kind", kind) + data("method", method) + "</edge>\n");
        }

        private static String data(String key, String value) {
            return "<data key=\"" + key + "\">" + escaped(value) + "</data>";
        }

        private static String escaped(String text) {
            return Escapes.forTerminal(text)
                    .replace("&", "&amp;")
                    .replace("<", "&lt;")
                    .replace(">", "&gt;")
                    .replace("\"", "&quot;");
        }
    }
}
