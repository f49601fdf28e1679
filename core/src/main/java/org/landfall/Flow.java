package org.landfall;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.paths.EndingPath;
import org.landfall.exceptions.paths.EndingSearch;
import org.landfall.exceptions.paths.Unwinding;
import org.landfall.exceptions.solve.Solution;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.rtti.Type;

/** What can become of the exceptions of one type that come out of one call. A rethrow starts a flow of its own. */
public final class Flow extends View {
    private static final Comparator<Call> BY_PLACE =
            Comparator.comparing((Call call) -> call.function().file()).thenComparingLong(Call::address);

    private final Analysis analysis;
    private final Site site;
    private final Type type;
    private final UnwindOutcome outcome;
    private final Map<Tier, Unwinding> unwindings = new EnumMap<>(Tier.class);

    Flow(Analysis analysis, Site site, Type type) {
        this.analysis = analysis;
        this.site = site;
        this.type = type;
        outcome = analysis.exceptions.possible().outcomes().at(site);
    }

    public ExceptionType type() {
        return new ExceptionType(type.name());
    }

    /** The best tier in which the type comes out of the call. */
    public Confidence confidence() {
        return best(tier -> true).orElseThrow();
    }

    /** The best tier in which the flow ends in this way; empty if it cannot. */
    public Optional<Confidence> confidenceOf(Ending.Kind kind) {
        return best(tier -> {
            Solution solution = analysis.exceptions.claimed(tier);
            UnwindOutcome found = solution.outcomes().at(site);
            TypeSet types =
                    switch (kind) {
                        case CAUGHT -> found.caught();
                        case TERMINATED -> found.terminated();
                        case UNCAUGHT -> found.uncaught();
                    };
            // The outcomes hold for all throws of a type together, and the conditions of each are its own.
            return types.contains(type.id())
                    && (!solution.summaries().decidesConditions()
                            || !EndingSearch.nearest(solution, site, type, pathKind(kind), 1)
                                    .isEmpty());
        });
    }

    /** The best tier that supports one of {@link #terminatesAt}; empty if there is none. */
    public Optional<Confidence> terminationConfidence() {
        return best(tier -> !unwinding(tier).terminations().isEmpty());
    }

    private Optional<Confidence> best(Predicate<Tier> supports) {
        return analysis.exceptions.tiers().stream()
                .filter(tier -> analysis.exceptions.starts(site, type, tier) && supports.test(tier))
                .findFirst()
                .map(Confidence::of);
    }

    /** Whether a handler in the analysed code can take the exception. */
    public boolean mayBeCaught() {
        return outcome.caught().contains(type.id());
    }

    /** Whether it can unwind into code that is not analysed, which may catch it. */
    public boolean mayLeaveFile() {
        return outcome.caughtOutside().contains(type.id());
    }

    /** Whether the search for a handler can run off the stack. */
    public boolean mayBeUncaught() {
        return outcome.uncaught().contains(type.id());
    }

    /** Whether it can meet a frame that ends the program, as {@code noexcept} does. */
    public boolean mayTerminate() {
        return outcome.terminated().contains(type.id());
    }

    /**
     * Whether it can pass a function that is {@linkplain Function#isUnresolved unresolved}, so that landings may be
     * missing.
     */
    public boolean dependsOnUnresolved() {
        return outcome.doubtful().contains(type.id());
    }

    /** Every pad that the unwinder can enter, by address. The first call walks the whole flow. */
    public List<Landing> landings() {
        return landings(Confidence.BOUNDED);
    }

    /** Those that have at least this confidence. It walks no more than their tier. */
    public List<Landing> landings(Confidence least) {
        Map<Unwinding.Landing, Confidence> found = new LinkedHashMap<>();
        for (Tier tier : tiersUpTo(least)) {
            unwinding(tier).landings().forEach(landing -> found.putIfAbsent(landing, Confidence.of(tier)));
        }
        return found.entrySet().stream()
                .map(each -> new Landing(analysis, each.getKey(), each.getValue()))
                .sorted(Comparator.comparing(Landing::via, BY_PLACE).thenComparingInt(Landing::selector))
                .toList();
    }

    private List<Tier> tiersUpTo(Confidence least) {
        return analysis.exceptions.tiers().stream()
                .filter(tier -> Confidence.of(tier).isAtLeast(least) && analysis.exceptions.starts(site, type, tier))
                .toList();
    }

    /** The calls whose frames end the program while the exception unwinds, by address. */
    public List<Call> terminatesAt() {
        return terminatesAt(Confidence.BOUNDED);
    }

    /** Those that have at least this confidence. */
    public List<Call> terminatesAt(Confidence least) {
        return tiersUpTo(least).stream()
                .flatMap(tier -> unwinding(tier).terminations().stream())
                .distinct()
                .map(each -> new Call(analysis, each))
                .sorted(BY_PLACE)
                .toList();
    }

    /** Up to {@code limit} endings of one kind, nearest first: from the best tier that has any. */
    public List<Ending> nearestEndings(Ending.Kind kind, int limit) {
        return Stream.of(Confidence.values())
                .map(least -> nearestEndings(kind, limit, least))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** Up to {@code limit} endings of one kind that have at least this confidence: the best first, then the nearest. */
    public List<Ending> nearestEndings(Ending.Kind kind, int limit, Confidence least) {

        Map<EndingPath.Place, Ending> found = new LinkedHashMap<>();
        Confidence start = confidence();
        for (Tier tier : analysis.exceptions.tiers()) {
            if (found.size() < limit && Confidence.of(tier).isAtLeast(least) && start.isAtLeast(least)) {
                EndingSearch.nearest(analysis.exceptions.claimed(tier), site, type, pathKind(kind), limit)
                        .forEach(ending -> found.putIfAbsent(ending.place(), new Ending(analysis, ending, start)));
            }
        }
        return found.values().stream().limit(limit).toList();
    }

    private static EndingPath.Kind pathKind(Ending.Kind kind) {
        return switch (kind) {
            case CAUGHT -> EndingPath.Kind.CAUGHT;
            case TERMINATED -> EndingPath.Kind.TERMINATED;
            case UNCAUGHT -> EndingPath.Kind.UNCAUGHT;
        };
    }

    private synchronized Unwinding unwinding(Tier tier) {
        return unwindings.computeIfAbsent(tier, key -> new Unwinding(analysis.exceptions.claimed(tier), site, type));
    }

    @Override
    Object key() {
        return List.of(site, type);
    }
}
