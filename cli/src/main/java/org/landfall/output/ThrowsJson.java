package org.landfall.output;

import java.io.IOException;
import java.io.Writer;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.Landing;
import org.landfall.ThrowSite;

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
        json.address("site", site.address());
        json.address("next", site.next());
        json.string("kind", Words.of(site.kind()));
        json.address("function", site.function().entry());
        if (site.kind() == ThrowSite.Kind.EXTERNAL) {
            json.string("import", site.importName().orElseThrow());
        }
        json.flag("unreachable", !site.isReachable());
        json.objects("flows", chosen.flows(site), this::flow);
    }

    private void flow(Flow flow) throws IOException {
        json.type(flow.type());
        json.bool("uncaught", flow.mayBeUncaught());
        json.bool("mayLeaveFile", flow.mayLeaveFile());
        json.bool("unresolved", flow.dependsOnUnresolved());
        json.list("terminatesAt", flow.terminatesAt(), call -> json.element(call.address()));
        json.objects("landings", flow.landings(), this::landing);
    }

    private void landing(Landing landing) throws IOException {
        json.address("via", landing.via().address());
        json.address("next", landing.via().next());
        json.address("pad", landing.pad());
        json.number("selector", landing.selector());
        json.string("action", Words.of(landing.action()));
    }
}
