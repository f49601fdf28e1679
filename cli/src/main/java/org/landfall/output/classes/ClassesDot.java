package org.landfall.output.classes;

import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.RecoveredClass;
import org.landfall.output.Dot;
import org.landfall.output.Words;

/** The class hierarchy for Graphviz: an edge from each base to the classes that derive from it. */
public final class ClassesDot {
    private ClassesDot() {}

    public static void write(Writer out, Analysis analysis, List<RecoveredClass> classes) throws IOException {
        Dot dot = new Dot(out, analysis.file().toString());
        for (RecoveredClass each : classes) {
            String derived = node(dot, each);
            for (RecoveredClass base : each.bases()) {
                dot.edge(node(dot, base), derived, "", "dir=back, arrowtail=empty");
            }
        }
        dot.end();
    }

    /** Two classes of one name have different vtables. */
    private static String node(Dot dot, RecoveredClass each) throws IOException {
        String id = each.type() + " " + Arrays.toString(each.vtables());
        return dot.nodeOnce(
                id,
                List.of(each.name(), Words.count(each.methods().size(), "method")),
                each.vtables().length == 0 ? "style=dashed" : "");
    }
}
