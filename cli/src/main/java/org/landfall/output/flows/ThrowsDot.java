package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.io.Writer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Confidence;
import org.landfall.Ending;
import org.landfall.Flow;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.output.Dot;
import org.landfall.output.Words;

/** Throws for Graphviz: an edge from each flow to every pad that it can enter and every way that it can end. */
public record ThrowsDot(Dot dot, Confidence least) {
    private static final String UNCAUGHT = "uncaught";
    private static final String FATAL = "shape=octagon, color=red";

    public static void write(Writer out, Analysis analysis, Throws chosen) throws IOException {
        ThrowsDot writer = new ThrowsDot(new Dot(out, analysis.file().toString()), chosen.least());
        for (ThrowSite site : chosen.sites()) {
            for (Flow flow : chosen.flows(site)) {
                writer.flow(site, flow);
            }
        }
        writer.dot.end();
    }

    private void flow(ThrowSite site, Flow flow) throws IOException {
        String id = hex(site.address()) + " " + flow.type().mangled()
                + site.function().library().map(file -> " " + file).orElse("");
        String place = hex(site.address()) + " in " + Words.nameWithLibrary(site.function());
        dot.node(id, List.of(Words.of(site.kind()) + " " + Words.type(flow.type()), place), "style=bold");
        Set<String> linked = new HashSet<>();
        for (Landing landing : flow.landings(least)) {
            String pad = pad(landing);
            if (linked.add(pad)) {
                dot.edge(id, pad, "", landing.action() == Landing.Action.CLEANUP ? "style=dashed" : "");
            }
        }
        for (Call call : flow.terminatesAt(least)) {
            String where = hex(call.address()) + " in " + Words.nameWithLibrary(call.function());
            dot.edge(id, dot.nodeOnce("terminates " + where, List.of("terminates", where), FATAL), "", "color=red");
        }
        if (flow.confidenceOf(Ending.Kind.UNCAUGHT)
                .filter(each -> each.isAtLeast(least))
                .isPresent()) {
            dot.edge(id, dot.nodeOnce(UNCAUGHT, List.of(UNCAUGHT), FATAL), "", "color=red");
        }
    }

    private String pad(Landing landing) throws IOException {
        String id = "pad " + hex(landing.pad()) + " " + landing.selector() + " "
                + landing.via().function().file();
        if (dot.isNew(id)) {
            String action = Words.of(landing.action()) + (landing.selector() == 0 ? "" : " " + landing.selector());
            String place = hex(landing.pad()) + " in "
                    + Words.nameWithLibrary(landing.via().function());
            dot.node(id, List.of(action, place), landing.action() == Landing.Action.CATCH ? "color=darkgreen" : "");
        }
        return id;
    }
}
