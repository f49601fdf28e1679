package org.landfall.output.audit;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.landfall.Analysis;
import org.landfall.Finding;
import org.landfall.Function;
import org.landfall.SourceLocation;
import org.landfall.UnreachedHandler;
import org.landfall.output.Escapes;
import org.landfall.output.Json;
import org.landfall.output.Words;

/**
 * An audit as SARIF 2.1.0: one result for each cause, with its path as a code flow. It keeps within what GitHub's code
 * scanning shows. That ignores suppressions, so accepted findings are left out unless everything is asked for.
 */
public final class AuditSarif {
    private static final String SCHEMA =
            "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
    private static final String UNREACHED = "unreached-handler";

    private static final int MAX_RESULTS = 5_000;

    /** Of all results together, which keeps the compressed file well under GitHub's 10 MB. */
    private static final int MAX_STEPS = 50_000;

    private static final int MAX_STEPS_IN_FLOW = 100;
    private static final int MAX_RELATED = 10;
    private static final int MAX_MESSAGE = 1_000;

    /** A result is a finding or an unreached handler, and writes itself. */
    private interface Result {
        void write() throws IOException;
    }

    private record Rule(String id, String description, String help, String level) {}

    private final Json json;
    private final Analysis analysis;
    private final AuditReport report;
    private final SarifLocations locations;
    private final List<Result> results = new ArrayList<>();
    private int stepsLeft = MAX_STEPS;

    private AuditSarif(Json json, Analysis analysis, AuditReport report, boolean warningsMatter) {
        this.json = json;
        this.analysis = analysis;
        this.report = report;
        locations = new SarifLocations(json, report.root());
        report.causes(false).stream()
                .filter(cause -> warningsMatter || report.inFull() || !AuditWords.isPossible(cause.leader()))
                .forEach(cause -> results.add(() -> result(cause, false)));
        if (report.inFull()) {
            report.causes(true).forEach(cause -> results.add(() -> result(cause, true)));
            report.audit().unreachedHandlers().forEach(handler -> results.add(() -> handler(handler)));
        }
    }

    /** Warnings that are only possible are left out, unless they {@code matter} to the exit code. */
    public static void write(Writer out, Analysis analysis, AuditReport report, boolean matter) throws IOException {
        Json.bare(out, json -> {
            json.string("$schema", SCHEMA);
            json.string("version", "2.1.0");
            json.objects("runs", List.of(new AuditSarif(json, analysis, report, matter)), AuditSarif::run);
        });
    }

    private void run() throws IOException {
        json.object("tool", tool -> tool.object("driver", driver -> driver()));
        json.objects("invocations", List.of(analysis), each -> invocation());
        String root = SarifLocations.uri(report.root().directory().toString()).replaceFirst("/?$", "/");
        json.object("originalUriBaseIds", bases -> bases.object(SarifLocations.BASE, base -> base.string("uri", root)));
        json.objects("results", results.subList(0, Math.min(results.size(), MAX_RESULTS)), Result::write);
        json.object("properties", properties -> AuditJson.counts(properties, report));
    }

    private void driver() throws IOException {
        json.string("name", "Landfall");
        String version = AuditSarif.class.getPackage().getImplementationVersion();
        if (version != null) {
            json.string("version", version);
        }
        List<Rule> rules = new ArrayList<>();
        for (Finding.Kind kind : Finding.Kind.values()) {
            String description = AuditWords.capitalised(AuditWords.cause(kind, "a function"));
            rules.add(new Rule(
                    Words.of(kind),
                    description,
                    AuditWords.capitalised(Advice.of(kind, "the exception", "the function")),
                    "error"));
        }
        rules.add(new Rule(
                UNREACHED, "No exception reaches a handler", "Check the handler's type, or remove it", "none"));
        json.objects("rules", rules, rule -> {
            json.string("id", rule.id());
            json.object("shortDescription", description -> description.string("text", rule.description() + "."));
            json.object(
                    "fullDescription",
                    description -> description.string("text", rule.description() + ". " + rule.help() + "."));
            json.object("help", help -> help.string("text", rule.help() + "."));
            json.object("defaultConfiguration", configuration -> configuration.string("level", rule.level()));
        });
    }

    private void invocation() throws IOException {
        json.bool("executionSuccessful", !analysis.hasFailedPass());
        List<String> warnings = new ArrayList<>(analysis.warnings());
        report.stale().forEach(entry -> warnings.add("The baseline has a stale entry at " + entry));
        if (results.size() > MAX_RESULTS) {
            warnings.add(
                    0, Words.count(results.size() - MAX_RESULTS, "result") + " of the least severity are left out");
        }
        json.objects(
                "toolExecutionNotifications", warnings.subList(0, Math.min(warnings.size(), MAX_RESULTS)), warning -> {
                    json.string("level", "warning");
                    message(warning);
                });
    }

    private void result(CommonCause cause, boolean accepted) throws IOException {
        Finding finding = cause.leader();
        json.string("ruleId", Words.of(finding.kind()));
        json.string("kind", "fail");
        json.string("level", Words.of(finding.severity()));
        message(AuditWords.headline(finding) + ". Thrown: " + AuditWords.thrown(finding) + ". " + Advice.of(finding));
        json.objects("locations", List.of(cause.place()), locations::write);
        List<PathFrame> frames = PathFrame.of(finding);
        List<PathFrame> steps = frames.subList(0, Math.min(frames.size(), MAX_STEPS_IN_FLOW));
        List<PathFrame> related = cause.findings().stream()
                .skip(1)
                .limit(MAX_RELATED)
                .map(other -> new CommonCause(List.of(other)).place())
                .distinct()
                .toList();
        stepsLeft -= steps.size() + related.size();
        if (stepsLeft >= 0) {
            json.objects("codeFlows", List.of(steps), flow -> json.objects("threadFlows", List.of(flow), this::steps));
            json.objects("relatedLocations", related, locations::write);
        }
        json.object("partialFingerprints", prints -> prints.string("landfall/v1", finding.fingerprint()));
        if (report.verdict().isPresent()) {
            json.string("baselineState", accepted ? "unchanged" : "new");
            json.objects("suppressions", accepted ? List.of("external") : List.of(), kind -> json.string("kind", kind));
        }
        json.object("properties", properties -> {
            properties.number("findings", cause.findings().size());
            properties.string("confidence", Words.of(finding.confidence()));
            if (finding.type().isPresent()) {
                properties.type(finding.type().get());
            }
        });
    }

    /** In the order in which the exception travels: from the throw outwards. */
    private void steps(List<PathFrame> path) throws IOException {
        json.objects("locations", IntStream.range(0, path.size()).boxed().toList(), index -> {
            json.object("location", location -> {
                locations.write(path.get(index));
                String verb = index == 0 ? "Thrown in " : index < path.size() - 1 ? "Passes " : "Ends in ";
                message(verb + path.get(index).name() + ".");
            });
            json.number("nestingLevel", path.size() - 1 - index);
            json.string("importance", path.get(index).isOwn() ? "essential" : "unimportant");
        });
    }

    private void handler(UnreachedHandler handler) throws IOException {
        json.string("ruleId", UNREACHED);
        json.string("kind", "informational");
        json.string("level", "none");
        message("No exception reaches " + AuditWords.handler(handler) + ".");
        Function function = handler.function();
        Optional<SourceLocation> source = function.sourceAt(handler.pad())
                .map(place -> place.frames().get(place.frames().size() - 1));
        json.objects(
                "locations",
                List.of(handler),
                each -> locations.write(function, each.pad(), source, AuditWords.name(function)));
        if (report.verdict().isPresent()) {
            // SARIF wants these on every result of a run or on none.
            json.string("baselineState", "unchanged");
            json.strings("suppressions", List.of());
        }
    }

    /** In a SARIF message, brackets make a link and braces a placeholder. */
    private void message(String text) throws IOException {
        String plain = Escapes.forTerminal(text.length() > MAX_MESSAGE ? text.substring(0, MAX_MESSAGE) + "..." : text)
                .replace("[", "\\[")
                .replace("]", "\\]")
                .replace("{", "{{")
                .replace("}", "}}");
        json.object("message", message -> message.string("text", plain));
    }
}
