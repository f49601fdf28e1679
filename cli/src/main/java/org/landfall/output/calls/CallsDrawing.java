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
import org.landfall.output.GraphMl;
import org.landfall.output.Words;

/** The call graph as DOT or GraphML. A target set is one node, between the functions that use it and its members. */
public final class CallsDrawing {
    private static final List<GraphMl.Key> KEYS = List.of(
            new GraphMl.Key("label", "node", "string"),
            new GraphMl.Key("kind", "all", "string"),
            new GraphMl.Key("method", "edge", "string"));

    /** The DOT attributes of each kind of node or edge that is not drawn plainly. */
    private static final Map<String, String> STYLES = Map.of(
            "import",
            "style=dashed",
            "set",
            "shape=ellipse",
            "tailcall",
            "style=dashed",
            "member",
            "style=dotted",
            "likely",
            "color=blue");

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
        GraphMl xml = new GraphMl(out, "calls", KEYS);
        new CallsDrawing(new XmlCanvas(xml), analysis).draw(graph, functions);
        xml.end();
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
                if (site.likelySet().isPresent()
                        && edges.add(List.of(set(site.likelySet().get()), "likely"))) {
                    canvas.edge(
                            caller,
                            set(site.likelySet().get()),
                            "likely",
                            site.likelySet().get().method());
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
            canvas.node(id, "function", Words.nameAt(analysis, entry));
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
            dot.node(id, List.of(label), STYLES.getOrDefault(kind, ""));
        }

        @Override
        public void edge(String from, String to, String kind, String method) throws IOException {
            boolean labelled = !kind.equals("member") && !method.equals("direct");
            dot.edge(from, to, labelled ? method : "", STYLES.getOrDefault(kind, ""));
        }
    }

    private record XmlCanvas(GraphMl xml) implements Canvas {
        @Override
        public void node(String id, String kind, String label) throws IOException {
            xml.node(id, "kind", kind, "label", label);
        }

        @Override
        public void edge(String from, String to, String kind, String method) throws IOException {
            xml.edge(from, to, "kind", kind, "method", method);
        }
    }
}
