package org.landfall.cli.baseline;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.output.audit.AuditReport;
import org.landfall.output.audit.PathFrame;
import org.landfall.output.audit.SourceRoot;

/** The findings that a team knows of and accepts. */
public final class Baseline {
    public static final Baseline EMPTY = new Baseline(List.of(), List.of());

    final List<BaselineLine> lines;

    /** The comments that belong to no line. */
    final List<String> comments;

    Baseline(List<BaselineLine> lines, List<String> comments) {
        this.lines = lines;
        this.comments = comments;
    }

    <T extends BaselineLine> List<T> linesOf(Class<T> sort) {
        return lines.stream().filter(sort::isInstance).map(sort::cast).toList();
    }

    /** What nobody has reviewed, a note or an entry of format 1 without a reason, is not called stale. */
    public AuditReport.Verdict verdictOn(Analysis analysis, List<Finding> findings, SourceRoot root) {
        Acceptance acceptance = accept(analysis, findings, root);
        List<String> stale = lines.stream()
                .filter(line ->
                        !acceptance.isUsed(line) && (!line.remarks().reason().isEmpty() || isShown(line)))
                .map(line -> "line " + line.remarks().line() + ": " + line.subject())
                .toList();
        return new AuditReport.Verdict(acceptance.findings(), stale);
    }

    private static boolean isShown(BaselineLine line) {
        return line instanceof KnownFinding entry && entry.severity() != Severity.NOTE;
    }

    private Acceptance accept(Analysis analysis, List<Finding> findings, SourceRoot root) {
        Acceptance acceptance = new Acceptance();
        if (!linesOf(FingerprintEntry.class).isEmpty()) {
            FingerprintEntry.accept(linesOf(FingerprintEntry.class), findings, acceptance);
        }
        if (!linesOf(KnownFinding.class).isEmpty()) {
            Set<String> functions = analysis.functions().stream()
                    .map(function -> PathFrame.stable(function.shortName()))
                    .collect(Collectors.toSet());
            EntryMatcher matcher = new EntryMatcher(findings, functions);
            linesOf(KnownFinding.class).forEach(entry -> matcher.accept(entry, acceptance));
        }
        for (Suppression suppression : linesOf(Suppression.class)) {
            findings.stream()
                    .filter(finding -> suppression.accepts(finding, root))
                    .forEach(finding -> acceptance.add(finding, suppression));
        }
        return acceptance;
    }

    /** This one's suppressions, and an entry for each finding that they leave, with what was written about it. */
    public Baseline updatedTo(Analysis analysis, List<Finding> findings, SourceRoot root) {
        Acceptance acceptance = accept(analysis, findings, root);
        Map<KnownFinding.Key, List<Finding>> byKey = findings.stream()
                .filter(finding -> acceptance.linesOf(finding).stream().noneMatch(Suppression.class::isInstance))
                .collect(Collectors.groupingBy(KnownFinding::keyOf, LinkedHashMap::new, Collectors.toList()));
        Stream<KnownFinding> entries = byKey.entrySet().stream()
                .map(each -> entryFor(each.getKey(), each.getValue(), acceptance))
                .sorted(Comparator.comparing(KnownFinding::severity)
                        .thenComparing(KnownFinding::ending)
                        .thenComparing(KnownFinding::type)
                        .thenComparing(entry -> String.join("\0", entry.texts())));
        return new Baseline(
                Stream.<BaselineLine>concat(linesOf(Suppression.class).stream(), entries)
                        .toList(),
                comments);
    }

    /** A line's remarks go with the gravest of the findings that it accepts. */
    private static KnownFinding entryFor(KnownFinding.Key key, List<Finding> findings, Acceptance acceptance) {
        List<String> places = findings.stream()
                .map(KnownFinding::placeOf)
                .filter(place -> !place.isEmpty())
                .distinct()
                .sorted()
                .toList();
        List<Remarks> remarks = findings.stream()
                .flatMap(finding -> acceptance.linesOf(finding).stream())
                .filter(line -> acceptance.gravestOf(line) == key.severity())
                .map(BaselineLine::remarks)
                .toList();
        return new KnownFinding(key.severity(), key.ending(), key.type(), key.texts(), places, Remarks.joined(remarks));
    }
}
