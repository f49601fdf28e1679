package org.landfall.cli.baseline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.output.audit.CommonCause;
import org.landfall.output.audit.PathFrame;

/**
 * Matches findings to entries. Other flags can move a literal into a throw or out of it, and inline one function into
 * another. Such a difference is forgiven only while the entry's own form is missing, and something else ties the two.
 */
final class EntryMatcher {
    private final Map<List<String>, List<Finding>> bySort = new HashMap<>();
    private final Map<Finding, String> places = new HashMap<>();
    private final Set<String> functions;

    /** @param functions the stable names of all that the binary has */
    EntryMatcher(List<Finding> findings, Set<String> functions) {
        this.functions = functions;
        for (Finding finding : findings) {
            KnownFinding.Key key = KnownFinding.keyOf(finding);
            bySort.computeIfAbsent(List.of(key.ending(), key.type()), same -> new ArrayList<>())
                    .add(finding);
        }
    }

    void accept(KnownFinding entry, Acceptance acceptance) {
        List<Finding> candidates = bySort.getOrDefault(List.of(entry.ending(), entry.type()), List.of()).stream()
                .filter(finding -> finding.severity().compareTo(entry.severity()) >= 0)
                .toList();
        List<Finding> same = candidates.stream()
                .filter(finding -> hasSameTexts(entry, finding))
                .toList();
        boolean isGone = same.stream().noneMatch(finding -> finding.severity() == entry.severity());
        List<Finding> similar = candidates.stream()
                .filter(finding -> hasSameTexts(entry, finding) || (isGone && resembles(entry, finding)))
                .toList();
        List<String> vacant = new ArrayList<>(entry.places());
        similar.stream().map(this::placeOf).forEach(place -> vacant.removeIf(listed -> isSame(listed, place)));
        similar.stream()
                .filter(finding -> isInPlace(entry, finding, vacant))
                .forEach(finding -> acceptance.add(finding, entry));
    }

    private static boolean hasSameTexts(KnownFinding entry, Finding finding) {
        return entry.severity() == Severity.NOTE
                || finding.severity() == Severity.NOTE
                || KnownFinding.keyOf(finding).texts().equals(entry.texts());
    }

    /** Where one side has no text, only the function can tie them. */
    private boolean resembles(KnownFinding entry, Finding finding) {
        if (entry.texts().isEmpty() || finding.messages().isEmpty()) {
            return entry.places().stream().anyMatch(listed -> isSame(listed, placeOf(finding)));
        }
        return !Collections.disjoint(entry.texts(), finding.messages());
    }

    private boolean isInPlace(KnownFinding entry, Finding finding, List<String> vacant) {
        String place = placeOf(finding);
        boolean isNamedByText =
                !entry.texts().isEmpty() && !finding.messages().isEmpty() && !CommonCause.endsInFrame(finding);
        if (isNamedByText
                || place.isEmpty()
                || entry.places().isEmpty()
                || entry.places().stream().anyMatch(listed -> isSame(listed, place))) {
            return true;
        }
        List<String> path =
                PathFrame.of(finding).stream().map(PathFrame::stableName).toList();
        boolean hasLines = PathFrame.of(finding).stream()
                .anyMatch(frame -> frame.isOwn() && frame.source().isPresent());
        // An inlined function's code is in its callers, and one that is no longer inlined is called by those that had
        // it.
        Stream<String> moved = CommonCause.endsInFrame(finding) ? entry.places().stream() : vacant.stream();
        return moved.anyMatch(listed -> path.stream().anyMatch(name -> isSame(listed, name)))
                || (!hasLines
                        && vacant.stream()
                                .anyMatch(listed -> CommonCause.endsInFrame(finding) || !functions.contains(listed)));
    }

    private String placeOf(Finding finding) {
        return places.computeIfAbsent(finding, KnownFinding::placeOf);
    }

    /** Debug information gives some functions no scope. */
    private static boolean isSame(String left, String right) {
        return left.equals(right) || left.endsWith("::" + right) || right.endsWith("::" + left);
    }
}
