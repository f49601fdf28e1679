package org.landfall.cli;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Finding;

/** The findings that a team knows of and accepts. */
record Baseline(List<Entry> entries) {
    static final Baseline EMPTY = new Baseline(List.of());

    /** @param reason what a person wrote about it, or empty */
    record Entry(String fingerprint, String family, List<String> texts, String reason) {
        /** Missing texts match any: optimisation can move a literal out of a throw, or turn it into immediates. */
        boolean resembles(Finding finding) {
            return texts.isEmpty() || finding.texts().isEmpty() || !Collections.disjoint(texts, finding.texts());
        }
    }

    /** A baseline of exactly these findings, which keeps the reasons that this one gives for them. */
    Baseline updatedTo(List<Finding> findings) {
        Map<String, String> reasons = new HashMap<>();
        entries.forEach(entry -> reasons.put(entry.fingerprint(), entry.reason()));
        Map<String, Entry> updated = new HashMap<>();
        for (Finding finding : findings) {
            List<String> texts = finding.kind() == Finding.Kind.LEAVES_C_EXPORT ? List.of() : finding.texts();
            updated.computeIfAbsent(
                    finding.fingerprint(),
                    print -> new Entry(print, finding.family(), texts, reasons.getOrDefault(print, "")));
        }
        return new Baseline(updated.values().stream()
                .sorted(Comparator.comparing(Entry::family).thenComparing(Entry::fingerprint))
                .toList());
    }

    /** The findings that match an entry by fingerprint, or that resemble one whose fingerprint no longer occurs. */
    Set<Finding> accepted(List<Finding> findings) {
        Set<String> known = new HashSet<>();
        entries.forEach(entry -> known.add(entry.fingerprint()));
        Set<String> present = new HashSet<>();
        Set<Finding> accepted = new HashSet<>();
        for (Finding finding : entries.isEmpty() ? List.<Finding>of() : findings) {
            String fingerprint = finding.fingerprint();
            if (known.contains(fingerprint)) {
                present.add(fingerprint);
                accepted.add(finding);
            }
        }
        Map<String, List<Entry>> gone = new HashMap<>();
        for (Entry entry : entries) {
            if (!present.contains(entry.fingerprint())) {
                gone.computeIfAbsent(entry.family(), key -> new ArrayList<>()).add(entry);
            }
        }
        for (Finding finding : gone.isEmpty() ? List.<Finding>of() : findings) {
            if (gone.getOrDefault(finding.family(), List.of()).stream().anyMatch(entry -> entry.resembles(finding))) {
                accepted.add(finding);
            }
        }
        return accepted;
    }
}
