package org.landfall.output.audit;

import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Finding;
import org.landfall.Function;
import org.landfall.SourceLocation;
import org.landfall.UnreachedHandler;
import org.landfall.output.Escapes;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** An audit as SARIF 2.1.0, with each path as a code flow. */
public final class AuditSarif {
    private static final String SCHEMA =
            "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
    private static final String UNREACHED = "unreached-handler";

    /** A result is a finding or an unreached handler, and writes itself. */
    private interface Result {
        void write() throws IOException;
    }

    private record Rule(String id, String description, String level) {}

    private final Json json;
    private final Analysis analysis;
    private final AuditReport report;

    private AuditSarif(Json json, Analysis analysis, AuditReport report) {
        this.json = json;
        this.analysis = analysis;
        this.report = report;
    }

    public static void write(Writer out, Analysis analysis, AuditReport report) throws IOException {
        Json.bare(out, json -> {
            json.string("$schema", SCHEMA);
            json.string("version", "2.1.0");
            json.objects("runs", List.of(new AuditSarif(json, analysis, report)), AuditSarif::run);
        });
    }

    private void run() throws IOException {
        json.object("tool", tool -> tool.object("driver", driver -> driver()));
        json.objects("invocations", List.of(analysis), each -> invocation());
        Stream<Result> findings = report.listed().stream().map(finding -> () -> finding(finding));
        Stream<Result> handlers = report.audit().unreachedHandlers().stream().map(handler -> () -> handler(handler));
        json.objects("results", Stream.concat(findings, handlers).toList(), Result::write);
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
            rules.add(new Rule(Words.of(kind), AuditWords.capitalised(AuditWords.cause(kind, "a function")), "error"));
        }
        rules.add(new Rule(UNREACHED, "No exception reaches a handler", "none"));
        json.objects("rules", rules, rule -> {
            json.string("id", rule.id());
            json.object("shortDescription", description -> description.string("text", rule.description() + "."));
            json.object("defaultConfiguration", configuration -> configuration.string("level", rule.level()));
        });
    }

    private void invocation() throws IOException {
        json.bool("executionSuccessful", !analysis.hasFailedPass());
        json.objects("toolExecutionNotifications", analysis.warnings(), warning -> {
            json.string("level", "warning");
            message(warning);
        });
    }

    private void finding(Finding finding) throws IOException {
        List<Call> path = finding.path();
        json.string("ruleId", Words.of(finding.kind()));
        json.string("level", Words.of(finding.severity()));
        message(AuditWords.capitalised(AuditWords.cause(finding)) + ": " + AuditWords.thrown(finding) + " in "
                + AuditWords.name(path.get(0).function()) + " (" + AuditWords.confidence(finding.confidence()) + ").");
        json.objects("locations", path.subList(0, 1), this::location);
        json.objects("codeFlows", List.of(path), flow -> json.objects("threadFlows", List.of(flow), this::steps));
        json.object("partialFingerprints", prints -> prints.string("landfall/v1", finding.fingerprint()));
        if (report.hasBaseline()) {
            boolean accepted = report.accepted().contains(finding);
            json.string("baselineState", accepted ? "unchanged" : "new");
            json.objects("suppressions", accepted ? List.of("external") : List.of(), kind -> json.string("kind", kind));
        }
        json.object("properties", properties -> {
            properties.string("confidence", Words.of(finding.confidence()));
            if (finding.type().isPresent()) {
                properties.type(finding.type().get());
            }
        });
    }

    /** In the order in which the exception travels: from the throw outwards. */
    private void steps(List<Call> path) throws IOException {
        json.objects("locations", IntStream.range(0, path.size()).boxed().toList(), index -> {
            json.object("location", location -> {
                location(path.get(index));
                String verb = index == 0 ? "Thrown in " : index < path.size() - 1 ? "Passes " : "Ends in ";
                message(verb + AuditWords.name(path.get(index).function()) + ".");
            });
            json.number("nestingLevel", path.size() - 1 - index);
        });
    }

    private void handler(UnreachedHandler handler) throws IOException {
        json.string("ruleId", UNREACHED);
        json.string("kind", "informational");
        json.string("level", "none");
        message("No exception reaches " + AuditWords.handler(handler) + ".");
        json.objects("locations", List.of(handler), each -> location(each.function(), each.pad()));
        if (report.hasBaseline()) {
            // SARIF wants these on every result of a run or on none.
            json.string("baselineState", "unchanged");
            json.strings("suppressions", List.of());
        }
    }

    private void location(Call call) throws IOException {
        location(call.function(), call.address());
    }

    private void location(Function function, long address) throws IOException {
        SourceLocation source =
                function.sourceAt(address).map(AuditSarif::outermost).orElse(null);
        json.object("physicalLocation", physical -> {
            Path file = source == null ? function.file() : pathOf(source, function.file());
            physical.object("artifactLocation", artifact -> artifact.string("uri", uri(file)));
            if (source != null && source.line() > 0 && !file.equals(function.file())) {
                physical.object("region", region -> region.number("startLine", source.line()));
            }
            physical.object("address", place -> {
                // The schema has no room for the upper half of the address space.
                place.number("absoluteAddress", Math.max(-1, address));
                place.string("kind", "instruction");
                place.string("name", Words.hex(address));
            });
        });
        json.objects("logicalLocations", List.of(function), each -> {
            json.string("fullyQualifiedName", each.name());
            json.string("decoratedName", each.symbol().orElse(each.name()));
            json.string("kind", "function");
        });
    }

    /** Relative to the working directory if the file is under it, which is how viewers find it in a checkout. */
    private static String uri(Path file) {
        Path here = Path.of("").toAbsolutePath();
        Path absolute = file.toAbsolutePath().normalize();
        if (!absolute.startsWith(here)) {
            return absolute.toUri().toASCIIString();
        }
        try {
            String rooted = new URI(null, null, "/" + here.relativize(absolute), null).toASCIIString();
            return rooted.substring(1).replace(":", "%3A");
        } catch (URISyntaxException unusual) {
            return absolute.toUri().toASCIIString();
        }
    }

    /** The line in the function's own text: the inner frames are often in headers outside the project. */
    private static SourceLocation outermost(SourceLocation location) {
        return location.frames().get(location.frames().size() - 1);
    }

    private static Path pathOf(SourceLocation source, Path otherwise) {
        try {
            return Path.of(source.file());
        } catch (InvalidPathException notAPath) {
            return otherwise;
        }
    }

    /** In a SARIF message, brackets make a link and braces a placeholder. */
    private void message(String text) throws IOException {
        String plain = Escapes.forTerminal(text)
                .replace("[", "\\[")
                .replace("]", "\\]")
                .replace("{", "{{")
                .replace("}", "}}");
        json.object("message", message -> message.string("text", plain));
    }
}
