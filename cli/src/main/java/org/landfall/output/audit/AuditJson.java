package org.landfall.output.audit;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Finding;
import org.landfall.Function;
import org.landfall.ThrowSite;
import org.landfall.UnreachedHandler;
import org.landfall.output.Json;
import org.landfall.output.Sources;
import org.landfall.output.Words;

/** An audit as JSON. */
public record AuditJson(Json json, Analysis analysis, AuditReport report) {

    public static void write(Writer out, Analysis analysis, AuditReport report) throws IOException {
        Json.document(out, analysis, json -> fields(json, analysis, report));
    }

    public static void fields(Json json, Analysis analysis, AuditReport report) throws IOException {
        AuditJson writer = new AuditJson(json, analysis, report);
        json.object("counts", inner -> counts(inner, report));
        json.number(
                "unresolvedFunctions",
                analysis.functions().stream().filter(Function::isUnresolved).count());
        json.strings(
                "librariesRead",
                analysis.libraries().stream().map(Path::toString).toList());
        json.strings("librariesMissing", analysis.missingLibraries());
        if (report.verdict().isPresent()) {
            json.strings("stale", report.stale());
        }
        Map<Finding, Integer> causes = new HashMap<>();
        List<CommonCause> all = CommonCause.of(report.listed());
        for (int index = 0; index < all.size(); index++) {
            for (Finding finding : all.get(index).findings()) {
                causes.put(finding, index);
            }
        }
        json.objects("findings", report.listed(), finding -> writer.finding(finding, causes.getOrDefault(finding, 0)));
        json.objects("unreachedHandlers", report.audit().unreachedHandlers(), writer::handler);
    }

    static void counts(Json json, AuditReport report) throws IOException {
        for (Finding.Severity severity : Finding.Severity.values()) {
            json.number(Words.of(severity) + "s", report.count(severity));
        }
        json.number("accepted", report.accepted().size());
        Map<Finding.Fold, Long> notes = report.notes();
        json.object("folded", folded -> {
            for (Finding.Fold fold : Finding.Fold.values()) {
                folded.number(Words.of(fold), notes.getOrDefault(fold, 0L));
            }
        });
    }

    private void finding(Finding finding, int cause) throws IOException {
        json.word("kind", finding.kind());
        json.word("severity", finding.severity());
        json.word("confidence", finding.confidence());
        json.string("fold", finding.fold().map(Words::of));
        json.number("cause", cause);
        json.word("origin", finding.origin());
        if (finding.type().isPresent()) {
            json.type(finding.type().get());
        }
        ThrowSite site = finding.throwSite();
        json.address("site", site.address());
        if (site.kind() == ThrowSite.Kind.EXTERNAL) {
            json.string("import", site.importName().orElseThrow());
        }
        json.strings("texts", finding.texts());
        json.string("fingerprint", finding.fingerprint());
        json.flag("accepted", report.accepted().contains(finding));
        json.objects("path", finding.path(), this::location);
    }

    private void location(Call call) throws IOException {
        Function function = call.function();
        json.address("site", call.address());
        json.address("next", call.next());
        Sources.write(json, call.source());
        json.object("function", inner -> inner.function(function));
        json.file(function, analysis);
    }

    private void handler(UnreachedHandler handler) throws IOException {
        json.object("function", inner -> inner.function(handler.function()));
        json.address("pad", handler.pad());
        json.word("kind", handler.clause().kind());
        json.objects("types", handler.clause().types(), json::type);
    }
}
