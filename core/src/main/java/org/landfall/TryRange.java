package org.landfall;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Solution;
import org.landfall.unwind.CallSiteRecord;

/** A stretch of code whose calls share a pad. One {@code try} block or scope in the source may give several. */
public final class TryRange extends View {
    private final Function function;
    private final CallSiteRecord row;
    private final List<Site> sites;

    private TryRange(Function function, CallSiteRecord row, List<Site> sites) {
        this.function = function;
        this.row = row;
        this.sites = sites;
    }

    static List<TryRange> of(Function function) {
        IdentityHashMap<CallSiteRecord, List<Site>> byRow = new IdentityHashMap<>();
        for (Site site : function.frame.sites()) {
            if (site.row() != null) {
                byRow.computeIfAbsent(site.row(), key -> new ArrayList<>()).add(site);
            }
        }
        List<TryRange> ranges = new ArrayList<>();
        for (CallSiteRecord row : function.frame.function().guardedCallSites()) {
            ranges.add(new TryRange(function, row, byRow.getOrDefault(row, List.of())));
        }
        ranges.sort(Comparator.comparingLong(range -> range.row.start()));
        return ranges;
    }

    public AddressRange range() {
        return new AddressRange(row.start(), row.end());
    }

    public long pad() {
        return row.pad();
    }

    /** In the order in which the runtime tries them. */
    public List<Clause> clauses() {
        return row.clauses().stream()
                .map(clause -> new Clause(function.analysis, function.frame.module(), clause))
                .toList();
    }

    /** The types that can enter the pad from this range because of {@code clause}, one of {@link #clauses}. */
    public List<ExceptionType> typesReaching(Clause clause) {
        return typesReaching(clause, Confidence.BOUNDED);
    }

    /** Those that do so with at least this confidence. */
    public List<ExceptionType> typesReaching(Clause clause, Confidence least) {
        Tier tier =
                least == Confidence.CERTAIN ? Tier.CERTAIN : least == Confidence.LIKELY ? Tier.LIKELY : Tier.BOUNDED;
        Solution solution = function.analysis.exceptions.claimed(tier);
        TypeSet types = TypeSet.EMPTY;
        for (Site site : sites) {
            for (PersonalityResult.Arm arm : site.decision().arms()) {
                if (arm.clause().equals(clause.clause) && solution.summaries().isLive(site)) {
                    types = types.union(solution.summaries().emerging(site).intersect(arm.types()));
                }
            }
        }
        boolean needsHandler = clause.kind() == Clause.Kind.CLEANUP;
        TypeSet unwound = solution.outcomes().above(function.frame).found();
        return function.analysis.typesOf(needsHandler ? types.intersect(unwound) : types);
    }

    /** Whether the pad only ends the program when it is entered for {@code clause}, as under {@code noexcept}. */
    public boolean terminatesFor(Clause clause) {
        return function.frame.outcome(row.pad(), clause.selector()).terminates();
    }

    @Override
    Object key() {
        return List.of(function, row);
    }
}
