package org.landfall.output;

import java.io.IOException;
import java.io.Writer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Streams one Graphviz graph. Ids and labels are escaped; attribute lists are the caller's own constants. */
public final class Dot {
    private final Writer out;
    private final Set<String> declared = new HashSet<>();

    public Dot(Writer out, String name) throws IOException {
        this.out = out;
        out.write("digraph " + quoted(name) + " {\n");
        out.write("  node [shape=box, fontname=\"monospace\", fontsize=10];\n");
        out.write("  edge [fontname=\"monospace\", fontsize=9];\n");
    }

    private static String quoted(String text) {
        return '"' + Escapes.forDot(text) + '"';
    }

    /** A node whose label is these lines, set flush left. */
    public void node(String id, List<String> lines, String attributes) throws IOException {
        out.write("  " + quoted(id) + " [label=\"");
        for (String line : lines) {
            out.write(Escapes.forDot(line) + "\\l");
        }
        out.write(attributes.isEmpty() ? "\"];\n" : "\", " + attributes + "];\n");
    }

    /** Writes the node unless {@code id} was seen before, and returns {@code id}. */
    public String nodeOnce(String id, List<String> lines, String attributes) throws IOException {
        if (isNew(id)) {
            node(id, lines, attributes);
        }
        return id;
    }

    /** Marks {@code id} as seen, and returns whether its node is still to be written. */
    public boolean isNew(String id) {
        return declared.add(id);
    }

    public void edge(String from, String to, String label, String attributes) throws IOException {
        String labelled = label.isEmpty() ? "" : "label=" + quoted(label);
        String all = labelled.isEmpty() || attributes.isEmpty() ? labelled + attributes : labelled + ", " + attributes;
        out.write("  " + quoted(from) + " -> " + quoted(to) + (all.isEmpty() ? ";\n" : " [" + all + "];\n"));
    }

    public void beginCluster(String id, String label) throws IOException {
        out.write("  subgraph " + quoted("cluster " + id) + " {\n  label=" + quoted(label) + ";\n");
    }

    public void endCluster() throws IOException {
        out.write("  }\n");
    }

    public void end() throws IOException {
        out.write("}\n");
    }
}
