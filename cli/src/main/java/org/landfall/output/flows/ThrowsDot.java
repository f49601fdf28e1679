package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.io.Writer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Flow;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.output.Dot;
import org.landfall.output.Words;

/** Throws for Graphviz: an edge from each flow to every pad that it can enter and every way that it can end. */
public final class ThrowsDot {
    private static final String UNCAUGHT = "uncaught";
    private static final String FATAL = "shape=octagon, color=red";

    private final Dot dot;

    private ThrowsDot(Dot dot) {
        this.dot = dot;
    }

    public static void write(Writer out, Analysis analysis, Throws chosen) throws IOException {
        ThrowsDot writer = new ThrowsDot(new Dot(out, analysis.file().toString()));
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
        String place = hex(site.address()) + " in " + Places.name(site.function());
        dot.node(id, List.of(Words.of(site.kind()) + " " + Words.type(flow.type()), place), "style=bold");
        Set<String> linked = new HashSet<>();
        for (Landing landing : flow.landings()) {
            String pad = pad(landing);
            if (linked.add(pad)) {
                dot.edge(id, pad, "", landing.action() == Landing.Action.CLEANUP ? "style=dashed" : "");
            }
        }
        for (Call call : flow.terminatesAt()) {
            String where = hex(call.address()) + " in " + Places.name(call.function());
            dot.edge(id, node("terminates " + where, List.of("terminates", where), FATAL), "", "color=red");
        }
        if (flow.mayBeUncaught()) {
            dot.edge(id, node(UNCAUGHT, List.of(UNCAUGHT), FATAL), "", "color=red");
        }
    }

    private String pad(Landing landing) throws IOException {
        String id = "pad " + hex(landing.pad()) + " " + landing.selector() + " "
                + landing.via().function().file();
        if (dot.isNew(id)) {
            String action = Words.of(landing.action()) + (landing.selector() == 0 ? "" : " " + landing.selector());
            String place =
                    hex(landing.pad()) + " in " + Places.name(landing.via().function());
            dot.node(id, List.of(action, place), landing.action() == Landing.Action.CATCH ? "color=darkgreen" : "");
        }
        return id;
    }

    private String node(String id, List<String> lines, String style) throws IOException {
        if (dot.isNew(id)) {
            dot.node(id, lines, style);
        }
        return id;
    }
}
