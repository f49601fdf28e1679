package org.landfall.output.flows;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Confidence;
import org.landfall.Ending;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.output.Json;
import org.landfall.output.Sources;
import org.landfall.output.Words;

/** Every landing of each throw, as JSON. */
public record ThrowsJson(Json json, Throws chosen) {

    public static void write(Writer out, Analysis analysis, Throws chosen) throws IOException {
        Json.document(
                out, analysis, json -> json.objects("throws", chosen.sites(), new ThrowsJson(json, chosen)::site));
    }

    private void site(ThrowSite site) throws IOException {
        library(site.function());
        json.address("site", site.address());
        json.address("next", site.next());
        json.word("kind", site.kind());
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
        json.word("confidence", flow.confidence());
        Optional<Confidence> uncaught = flow.confidenceOf(Ending.Kind.UNCAUGHT).filter(chosen::shows);
        json.bool("uncaught", uncaught.isPresent());
        json.string("uncaughtConfidence", uncaught.map(Words::of));
        json.bool("mayLeaveFile", flow.mayLeaveFile());
        json.bool("unresolved", flow.dependsOnUnresolved());
        List<Call> terminations = flow.terminatesAt(chosen.least());
        terminations(terminations);
        json.string(
                "terminatesConfidence",
                terminations.isEmpty()
                        ? Optional.empty()
                        : flow.terminationConfidence().map(Words::of));
        json.objects("landings", flow.landings(chosen.least()), this::landing);
    }

    /** {@code terminatesAt} holds addresses of the analysed binary alone; those in libraries need their file. */
    private void terminations(List<Call> calls) throws IOException {
        List<Call> own = new ArrayList<>();
        List<Call> others = new ArrayList<>();
        calls.forEach(call -> (call.function().library().isEmpty() ? own : others).add(call));
        json.addresses("terminatesAt", own.stream().mapToLong(Call::address).toArray());
        if (!others.isEmpty()) {
            json.objects("terminatesInLibraries", others, call -> {
                library(call.function());
                json.address("via", call.address());
            });
        }
    }

    private void landing(Landing landing) throws IOException {
        library(landing.via().function());
        json.address("via", landing.via().address());
        json.address("next", landing.via().next());
        json.address("pad", landing.pad());
        json.number("selector", landing.selector());
        json.word("action", landing.action());
        json.word("confidence", landing.confidence());
    }

    private void library(Function function) throws IOException {
        json.string("file", function.library().map(Path::toString));
    }
}
