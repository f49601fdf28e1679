package org.landfall.output.audit;

import java.io.IOException;
import java.io.Writer;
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
public final class AuditJson {
    private final Json json;
    private final Analysis analysis;
    private final AuditReport report;

    private AuditJson(Json json, Analysis analysis, AuditReport report) {
        this.json = json;
        this.analysis = analysis;
        this.report = report;
    }

    public static void write(Writer out, Analysis analysis, AuditReport report) throws IOException {
        Json.document(out, analysis, json -> new AuditJson(json, analysis, report).document());
    }

    public static void fields(Json json, Analysis analysis, AuditReport report) throws IOException {
        new AuditJson(json, analysis, report).document();
    }

    private void document() throws IOException {
        json.object("counts", inner -> counts(inner, report));
        json.objects("findings", report.listed(), this::finding);
        json.objects("unreachedHandlers", report.audit().unreachedHandlers(), this::handler);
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

    private void finding(Finding finding) throws IOException {
        json.string("kind", Words.of(finding.kind()));
        json.string("severity", Words.of(finding.severity()));
        json.string("confidence", Words.of(finding.confidence()));
        if (finding.fold().isPresent()) {
            json.string("fold", Words.of(finding.fold().get()));
        }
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
        if (!function.file().equals(analysis.file())) {
            json.string("file", function.file().toString());
        }
    }

    private void handler(UnreachedHandler handler) throws IOException {
        json.object("function", inner -> inner.function(handler.function()));
        json.address("pad", handler.pad());
        json.string("kind", Words.of(handler.clause().kind()));
        json.objects("types", handler.clause().types(), json::type);
    }
}
