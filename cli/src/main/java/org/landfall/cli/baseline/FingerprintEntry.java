package org.landfall.cli.baseline;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Finding;
import org.landfall.ThrowSite;
import org.landfall.output.audit.CommonCause;

/** An entry of format 1. It has no severity, and accepts a finding at any. */
record FingerprintEntry(String fingerprint, String family, List<String> texts, Remarks remarks)
        implements BaselineLine {
    /** Missing texts match any: optimisation can move a literal out of a throw, or turn it into immediates. */
    private boolean resembles(Finding finding) {
        return texts.isEmpty() || finding.texts().isEmpty() || !Collections.disjoint(texts, finding.texts());
    }

    /**
     * An entry accepts the findings with its fingerprint or, if there is none, those that resemble it. One for the
     * unknown type stood for what imports throw, and so also accepts that once it has a type.
     */
    static void accept(List<FingerprintEntry> entries, List<Finding> findings, Acceptance acceptance) {
        Map<String, List<Finding>> byPrint = findings.stream().collect(Collectors.groupingBy(Finding::fingerprint));
        Map<String, List<Finding>> byFamily = findings.stream().collect(Collectors.groupingBy(Finding::family));
        Map<String, List<Finding>> byOldFamily = findings.stream()
                .filter(FingerprintEntry::hadNoType)
                .collect(Collectors.groupingBy(finding -> CommonCause.endingOf(finding) + " *"));
        for (FingerprintEntry entry : entries) {
            Stream<Finding> similar =
                    byFamily.getOrDefault(entry.family, List.of()).stream().filter(entry::resembles);
            List<Finding> same = byPrint.get(entry.fingerprint);
            Stream.concat(
                            same == null ? similar : same.stream(),
                            byOldFamily.getOrDefault(entry.family, List.of()).stream())
                    .forEach(finding -> acceptance.add(finding, entry));
        }
    }

    /** Without libraries, the type of what starts in one was not known. */
    private static boolean hadNoType(Finding finding) {
        ThrowSite site = finding.throwSite();
        return finding.type().isPresent() && site.function().library().isPresent();
    }

    @Override
    public String subject() {
        return family.isEmpty() ? fingerprint : family;
    }
}
