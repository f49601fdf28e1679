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
import org.landfall.Summary;
import org.landfall.output.Json;
import org.landfall.output.Words;
import org.landfall.output.audit.AuditReport;
import org.landfall.output.audit.AuditWords;

/** The report's summary and findings. The opening view needs only the small {@code overview} chunk. */
record ReportOverview(ReportIndex index, AuditReport report) {
    private static final int LEADING_GROUPS = 8;
    private static final int LEADING_FINDINGS = 3;

    /** Findings with one cause. {@code first} is the index of the first among all findings of its severity. */
    private record Group(int first, List<Finding> findings) {}

    /** The opening view shows one group for each kind and thrown value, so that one throw cannot fill it. */
    private record Sort(Finding.Kind kind, String thrown) {
        static Sort of(Group group) {
            Finding leader = group.findings().get(0);
            return new Sort(leader.kind(), AuditWords.thrown(leader));
        }
    }

    static void write(ReportChunks chunks, ReportIndex index, Analysis analysis) throws IOException {
        ReportOverview writer = new ReportOverview(index, new AuditReport(Audit.of(analysis), true));
        Map<Sort, Group> leading = new LinkedHashMap<>();
        for (Severity severity : Severity.values()) {
            List<Group> groups = writer.groups(severity);
            chunks.write(
                    "findings-" + Words.of(severity),
                    out -> out.objects("groups", groups, group -> writer.group(out, group, Integer.MAX_VALUE)));
            if (severity != Severity.NOTE) {
                groups.forEach(group -> leading.putIfAbsent(Sort.of(group), group));
            }
        }
        List<Group> shown = leading.values().stream().limit(LEADING_GROUPS).toList();
        chunks.write("overview", out -> {
            writer.summary(out, analysis);
            out.objects("leading", shown, group -> writer.group(out, group, LEADING_FINDINGS));
        });
    }

    private void summary(Json out, Analysis analysis) throws IOException {
        out.string("file", analysis.file().toString());
        out.string("kind", analysis.architecture() + " " + analysis.fileKind());
        out.strings("warnings", analysis.warnings());
        Summary summary = analysis.summary();
        out.object("counts", counts -> {
            for (Summary.Count count : Summary.Count.values()) {
                counts.number(Words.of(count), summary.get(count));
            }
            for (Severity severity : Severity.values()) {
                counts.number(Words.of(severity), report.count(severity));
            }
        });
    }

    private List<Group> groups(Severity severity) {
        List<Group> groups = new ArrayList<>();
        int first = 0;
        for (List<Finding> members : report.groups(severity)) {
            groups.add(new Group(first, members));
            first += members.size();
        }
        return groups;
    }

    private void group(Json out, Group group, int limit) throws IOException {
        List<Finding> findings = group.findings();
        Finding leader = findings.get(0);
        out.word("severity", leader.severity());
        out.string("cause", AuditWords.capitalised(AuditWords.cause(leader)));
        out.string("confidence", AuditWords.confidence(leader.confidence()));
        out.number("first", group.first());
        out.number("count", findings.size());
        out.objects("findings", findings.subList(0, Math.min(limit, findings.size())), each -> finding(out, each));
    }

    private void finding(Json out, Finding finding) throws IOException {
        out.string("thrown", AuditWords.thrown(finding));
        out.string("origin", AuditWords.name(finding.throwSite().function()));
        if (finding.type().isPresent()) {
            out.number("type", index.type(finding.type().get()));
        }
        out.string("fold", finding.fold().map(AuditWords::fold));
        out.objects("path", finding.path(), call -> {
            out.number("fn", index.function(call.function()));
            out.address("at", call.address());
        });
    }
}
