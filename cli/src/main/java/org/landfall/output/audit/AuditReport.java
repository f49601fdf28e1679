package org.landfall.output.audit;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Audit;
import org.landfall.Finding;

/**
 * An audit, and what to show of it.
 *
 * @param accepted the findings that a baseline accepts
 * @param hasBaseline whether one was given
 * @param inFull whether notes are listed instead of counted
 */
public record AuditReport(Audit audit, Set<Finding> accepted, boolean hasBaseline, boolean inFull) {
    /** The findings to list, accepted ones included. */
    List<Finding> listed() {
        return audit.findings().stream()
                .filter(finding -> inFull || finding.severity() != Finding.Severity.NOTE)
                .toList();
    }

    /** How many findings of this severity the baseline does not accept. */
    public long count(Finding.Severity severity) {
        return audit.findings().stream()
                .filter(finding -> finding.severity() == severity && !accepted.contains(finding))
                .count();
    }

    /** The same for the notes, by reason. */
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
