package org.landfall.output.audit;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Audit;
import org.landfall.Finding;
import org.landfall.Function;

/**
 * An audit, and what to show of it.
 *
 * @param accepted the findings that a baseline accepts
 * @param hasBaseline whether one was given
 * @param inFull whether notes are listed instead of counted
 */
public record AuditReport(Audit audit, Set<Finding> accepted, boolean hasBaseline, boolean inFull) {
    private record Cause(Finding.Confidence confidence, Finding.Kind kind, Function function) {}

    /** The findings to list, accepted ones included. */
    List<Finding> listed() {
        return audit.findings().stream()
                .filter(finding -> inFull || finding.severity() != Finding.Severity.NOTE)
                .toList();
    }

    /** The listed findings of this severity that are not accepted, grouped by how and where they end the program. */
    public List<List<Finding>> groups(Finding.Severity severity) {
        Map<Cause, List<Finding>> groups = new LinkedHashMap<>();
        for (Finding finding : listed()) {
            if (finding.severity() == severity && !accepted.contains(finding)) {
                Function end = finding.end().function();
                Cause cause = new Cause(finding.confidence(), finding.kind(), end);
                groups.computeIfAbsent(cause, key -> new ArrayList<>()).add(finding);
            }
        }
        return List.copyOf(groups.values());
    }

    /** How many findings of this severity the baseline does not accept. */
    public long count(Finding.Severity severity) {
        return audit.findings().stream()
                .filter(finding -> finding.severity() == severity && !accepted.contains(finding))
                .count();
    }

    /** How many notes the baseline does not accept, by the reason that they are only notes. */
    Map<Finding.Fold, Long> notes() {
        Map<Finding.Fold, Long> counts = new EnumMap<>(Finding.Fold.class);
        for (Finding finding : audit.findings()) {
            if (!accepted.contains(finding)) {
                finding.fold().ifPresent(fold -> counts.merge(fold, 1L, Long::sum));
            }
        }
        return counts;
    }
}
