package org.landfall.output.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.Audit;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.Function;
import org.landfall.Summary;
import org.landfall.output.Words;
import org.landfall.output.audit.AuditWords;
import org.landfall.output.report.ReportChunks.Fields;

/** The report's summary and findings. The opening view needs only the small {@code overview} chunk. */
final class ReportOverview {
    private static final int LEADING_GROUPS = 8;
    private static final int LEADING_FINDINGS = 3;

    private record Cause(Finding.Confidence confidence, Finding.Kind kind, Function function) {}

    /** Findings that end the program in one way and one function; {@code first} numbers the first in its severity. */
    private record Group(int first, List<Finding> findings) {}

    /** The opening view has one group of each sort, so that a throw that ends many functions does not fill it. */
    private record Sort(Finding.Kind kind, String thrown) {
        static Sort of(Group group) {
            Finding leader = group.findings().get(0);
            return new Sort(leader.kind(), AuditWords.thrown(leader));
        }
    }

    private final ReportIndex index;

    private ReportOverview(ReportIndex index) {
        this.index = index;
    }

    static void write(ReportChunks chunks, ReportIndex index, Analysis analysis) throws IOException {
        ReportOverview writer = new ReportOverview(index);
        List<Finding> findings = Audit.of(analysis).findings();
        Map<Sort, Group> leading = new LinkedHashMap<>();
        for (Severity severity : Severity.values()) {
            List<Group> groups = groups(findings, severity);
            chunks.write(
                    "findings-" + Words.of(severity),
                    out -> out.objects("groups", groups, group -> writer.group(out, group, Integer.MAX_VALUE)));
            if (severity != Severity.NOTE) {
                groups.forEach(group -> leading.putIfAbsent(Sort.of(group), group));
            }
        }
        List<Group> shown = leading.values().stream().limit(LEADING_GROUPS).toList();
        chunks.write("overview", out -> {
            summary(out, analysis, findings);
            out.objects("leading", shown, group -> writer.group(out, group, LEADING_FINDINGS));
        });
    }

    private static void summary(Fields out, Analysis analysis, List<Finding> findings) throws IOException {
        out.text("file", analysis.file().toString());
        out.text("kind", analysis.architecture() + " " + analysis.fileKind());
        out.texts("warnings", analysis.warnings());
        Summary summary = analysis.summary();
        out.object("counts", counts -> {
            for (Summary.Count count : Summary.Count.values()) {
                counts.number(Words.of(count), summary.get(count));
            }
            for (Severity severity : Severity.values()) {
                counts.number(
                        Words.of(severity), withSeverity(findings, severity).size());
            }
        });
    }

    private static List<Finding> withSeverity(List<Finding> findings, Severity severity) {
        return findings.stream().filter(each -> each.severity() == severity).toList();
    }

    private static List<Group> groups(List<Finding> findings, Severity severity) {
        Map<Cause, List<Finding>> byCause = new LinkedHashMap<>();
        for (Finding finding : withSeverity(findings, severity)) {
            Cause cause = new Cause(
                    finding.confidence(), finding.kind(), finding.end().function());
            byCause.computeIfAbsent(cause, key -> new ArrayList<>()).add(finding);
        }
        List<Group> groups = new ArrayList<>();
        int first = 0;
        for (List<Finding> members : byCause.values()) {
            groups.add(new Group(first, members));
            first += members.size();
        }
        return groups;
    }

    private void group(Fields out, Group group, int limit) throws IOException {
        List<Finding> findings = group.findings();
        Finding leader = findings.get(0);
        out.text("severity", Words.of(leader.severity()));
        out.text("cause", AuditWords.capitalised(AuditWords.cause(leader)));
        out.text("confidence", AuditWords.confidence(leader.confidence()));
        out.number("first", group.first());
        out.number("count", findings.size());
        out.objects("findings", findings.subList(0, Math.min(limit, findings.size())), each -> finding(out, each));
    }

    private void finding(Fields out, Finding finding) throws IOException {
        out.text("thrown", AuditWords.thrown(finding));
        out.text("origin", AuditWords.name(finding.throwSite().function()));
        if (finding.type().isPresent()) {
            out.number("type", index.type(finding.type().get()));
        }
        if (finding.fold().isPresent()) {
            out.text("fold", AuditWords.fold(finding.fold().get()));
        }
        out.objects("path", finding.path(), call -> {
            out.number("fn", index.function(call.function()));
            out.address("at", call.address());
        });
    }
}
