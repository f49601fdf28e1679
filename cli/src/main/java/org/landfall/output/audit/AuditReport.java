package org.landfall.output.audit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.landfall.Audit;
import org.landfall.Finding;
import org.landfall.Function;

/**
 * An audit, and what to show of it.
 *
 * @param verdict what a baseline says of the findings, if one was given
 * @param inFull whether notes are listed instead of counted
 */
public record AuditReport(Audit audit, Optional<Verdict> verdict, boolean inFull, SourceRoot root) {
    private record Group(Finding.Confidence confidence, Finding.Kind kind, Function function) {}

    /** What a baseline accepts, and in words each of its entries and suppressions that accepts nothing. */
    public record Verdict(Set<Finding> accepted, List<String> stale) {}

    /** Without a baseline. */
    public AuditReport(Audit audit, boolean inFull) {
        this(audit, Optional.empty(), inFull, new SourceRoot(Path.of("")));
    }

    Set<Finding> accepted() {
        return verdict.map(Verdict::accepted).orElse(Set.of());
    }

    List<String> stale() {
        return verdict.map(Verdict::stale).orElse(List.of());
    }

    /** The causes of the listed findings that are accepted, or of those that are not. The most serious come first. */
    List<CommonCause> causes(boolean areAccepted) {
        return CommonCause.of(listed().stream()
                .filter(finding -> accepted().contains(finding) == areAccepted)
                .toList());
    }

    /** The findings to list, accepted ones included. */
    List<Finding> listed() {
        return audit.findings().stream()
                .filter(finding -> inFull || finding.severity() != Finding.Severity.NOTE)
                .toList();
    }

    /** The listed findings of this severity that are not accepted, grouped by how and where they end the program. */
    public List<List<Finding>> groups(Finding.Severity severity) {
        Map<Group, List<Finding>> groups = new LinkedHashMap<>();
        for (Finding finding : listed()) {
            if (finding.severity() == severity && !accepted().contains(finding)) {
                Function end = finding.end().function();
                groups.computeIfAbsent(new Group(finding.confidence(), finding.kind(), end), key -> new ArrayList<>())
                        .add(finding);
            }
        }
        return List.copyOf(groups.values());
    }

    /** How many findings of this severity the baseline does not accept. */
    public long count(Finding.Severity severity) {
        return audit.findings().stream()
                .filter(finding -> finding.severity() == severity && !accepted().contains(finding))
                .count();
    }

    /** How many notes the baseline does not accept, by the reason that they are only notes. */
    Map<Finding.Fold, Long> notes() {
        Map<Finding.Fold, Long> counts = new EnumMap<>(Finding.Fold.class);
        for (Finding finding : audit.findings()) {
            if (!accepted().contains(finding)) {
                finding.fold().ifPresent(fold -> counts.merge(fold, 1L, Long::sum));
            }
        }
        return counts;
    }
}
