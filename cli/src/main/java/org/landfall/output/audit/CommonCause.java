package org.landfall.output.audit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.Finding;
import org.landfall.Finding.Kind;
import org.landfall.Finding.Origin;
import org.landfall.SourceLocation;

/**
 * The findings that one change would mend: those of one ending that share a throw or the function where they end. A
 * missing handler is a cause for each type. Each call that the standard library refuses is a cause of its own.
 *
 * @param findings never empty; the first stands for all
 */
public record CommonCause(List<Finding> findings) {
    private static final Set<Kind> IN_ONE_FRAME = EnumSet.of(
            Kind.NOEXCEPT,
            Kind.SPECIFICATION,
            Kind.DURING_UNWINDING,
            Kind.NO_CALL_FRAME,
            Kind.HANDLER_TERMINATES,
            Kind.JOINABLE_THREAD,
            Kind.SWALLOWED_CANCELLATION,
            Kind.TWO_UNWINDERS);

    /** In the order of their first findings. */
    static List<CommonCause> of(List<Finding> findings) {
        int[] leaders = IntStream.range(0, findings.size()).toArray();
        Map<List<Object>, Integer> firstWith = new HashMap<>();
        for (int index = 0; index < leaders.length; index++) {
            for (List<Object> key : keysOf(findings.get(index))) {
                int mine = leaderOf(leaders, index);
                int theirs = leaderOf(leaders, firstWith.computeIfAbsent(key, same -> mine));
                leaders[Math.max(mine, theirs)] = Math.min(mine, theirs);
            }
        }
        Map<Integer, List<Finding>> groups = new LinkedHashMap<>();
        for (int index = 0; index < leaders.length; index++) {
            groups.computeIfAbsent(leaderOf(leaders, index), key -> new ArrayList<>())
                    .add(findings.get(index));
        }
        return groups.values().stream().map(CommonCause::ledByShortest).toList();
    }

    private static int leaderOf(int[] leaders, int index) {
        int leader = index;
        while (leaders[leader] != leader) {
            leaders[leader] = leaders[leaders[leader]];
            leader = leaders[leader];
        }
        return leader;
    }

    private static List<List<Object>> keysOf(Finding finding) {
        String ending = finding.kind() == Kind.LEAVES_C_EXPORT ? "export" : endingOf(finding);
        List<Object> sort = List.of(finding.severity(), AuditWords.isPossible(finding), ending, finding.fold());
        Object type = endsInFrame(finding) && finding.fold().isEmpty() ? "" : finding.type();
        List<Object> byEnd = List.of(sort, type, finding.end().function());
        if (finding.origin() == Origin.PRECONDITION
                && !AuditWords.isPossible(finding)
                && finding.fold().isEmpty()) {
            PathFrame place = PathFrame.firstOwn(PathFrame.of(finding));
            Object line = place.source()
                    .<Object>map(SourceLocation::toString)
                    .orElse(place.call().function());
            return List.of(List.of(finding.severity(), finding.type(), line));
        }
        return List.of(byEnd, List.of(sort, finding.type(), finding.throwSite()));
    }

    /** How the program ends, in a word that no rebuild changes. */
    public static String endingOf(Finding finding) {
        String family = finding.family();
        return finding.type().isEmpty() ? family : family.substring(0, family.lastIndexOf(' '));
    }

    private static CommonCause ledByShortest(List<Finding> findings) {
        Finding.Confidence best = findings.get(0).confidence();
        Finding leader = findings.stream()
                .filter(finding -> finding.confidence() == best)
                .min(Comparator.comparingInt(finding -> finding.path().size()))
                .orElseThrow();
        return new CommonCause(
                Stream.concat(Stream.of(leader), findings.stream().filter(each -> !each.equals(leader)))
                        .toList());
    }

    public Finding leader() {
        return findings.get(0);
    }

    /** Whether what is wrong is in the function where the program ends, and not in a missing handler. */
    public static boolean endsInFrame(Finding finding) {
        return IN_ONE_FRAME.contains(finding.kind()) && finding.origin() != Origin.PRECONDITION;
    }

    /** The types besides that of the leader. */
    List<String> otherTypes() {
        return findings.stream().map(AuditWords::type).distinct().skip(1).toList();
    }

    long throwCount() {
        return findings.stream()
                .map(each -> List.of(each.throwSite(), each.texts()))
                .distinct()
                .count();
    }

    long endCount() {
        return findings.stream().map(each -> each.end().function()).distinct().count();
    }

    /** Where in the user's code to look first. */
    PathFrame place() {
        List<PathFrame> frames = PathFrame.of(leader());
        return endsInFrame(leader()) && endCount() <= throwCount()
                ? PathFrame.lastOwn(frames)
                : PathFrame.firstOwn(frames);
    }
}
