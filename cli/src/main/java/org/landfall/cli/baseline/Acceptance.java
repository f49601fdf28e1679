package org.landfall.cli.baseline;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import org.landfall.Finding;

/** Which lines of a baseline accept which findings. */
final class Acceptance {
    private final Map<Finding, List<BaselineLine>> lines = new HashMap<>();
    private final IdentityHashMap<BaselineLine, Finding.Severity> gravest = new IdentityHashMap<>();

    void add(Finding finding, BaselineLine line) {
        lines.computeIfAbsent(finding, key -> new ArrayList<>(1)).add(line);
        gravest.merge(line, finding.severity(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }

    Set<Finding> findings() {
        return lines.keySet();
    }

    List<BaselineLine> linesOf(Finding finding) {
        return lines.getOrDefault(finding, List.of());
    }

    boolean isUsed(BaselineLine line) {
        return gravest.containsKey(line);
    }

    /** For a line that is used. */
    Finding.Severity gravestOf(BaselineLine line) {
        return Objects.requireNonNull(gravest.get(line));
    }
}
