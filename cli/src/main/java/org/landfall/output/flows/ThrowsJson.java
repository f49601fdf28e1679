package org.landfall.output.flows;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Flow;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.output.Json;
import org.landfall.output.Sources;
import org.landfall.output.Words;

/** Every landing of each throw, as JSON. */
public final class ThrowsJson {
    private final Json json;
    private final Throws chosen;

    private ThrowsJson(Json json, Throws chosen) {
        this.json = json;
        this.chosen = chosen;
    }

    public static void write(Writer out, Analysis analysis, Throws chosen) throws IOException {
        Json.document(
                out, analysis, json -> json.objects("throws", chosen.sites(), new ThrowsJson(json, chosen)::site));
    }

    private void site(ThrowSite site) throws IOException {
        Places.file(json, site.function());
        json.address("site", site.address());
        json.address("next", site.next());
        json.string("kind", Words.of(site.kind()));
        json.address("function", site.function().entry());
        if (site.kind() == ThrowSite.Kind.EXTERNAL) {
            json.string("import", site.importName().orElseThrow());
        }
        Sources.write(json, site.source());
        json.flag("unreachable", !site.isReachable());
        json.objects("flows", chosen.flows(site), this::flow);
    }

    private void flow(Flow flow) throws IOException {
        json.type(flow.type());
        json.bool("uncaught", flow.mayBeUncaught());
        json.bool("mayLeaveFile", flow.mayLeaveFile());
        json.bool("unresolved", flow.dependsOnUnresolved());
        terminations(flow.terminatesAt());
        json.objects("landings", flow.landings(), this::landing);
    }

    /** Bare addresses are always the analysed binary's own. */
    private void terminations(List<Call> calls) throws IOException {
        List<Call> own = calls.stream()
                .filter(call -> call.function().library().isEmpty())
                .toList();
        List<Call> others = calls.stream()
                .filter(call -> call.function().library().isPresent())
                .toList();
        json.list("terminatesAt", own, call -> json.element(call.address()));
        if (!others.isEmpty()) {
            json.objects("terminatesInLibraries", others, call -> {
                Places.file(json, call.function());
                json.address("via", call.address());
            });
        }
    }

    private void landing(Landing landing) throws IOException {
        Places.file(json, landing.via().function());
        json.address("via", landing.via().address());
        json.address("next", landing.via().next());
        json.address("pad", landing.pad());
        json.number("selector", landing.selector());
        json.string("action", Words.of(landing.action()));
    }
}
