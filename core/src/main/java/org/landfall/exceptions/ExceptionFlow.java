package org.landfall.exceptions;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.conditions.Conditions;
import org.landfall.exceptions.conditions.LibraryCode;
import org.landfall.exceptions.conditions.Replay;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Solution;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.rtti.Type;
import org.landfall.support.Lazy;

/** The exception flow of a program: its first module, and the libraries that were analysed with it. Thread-safe. */
public final class ExceptionFlow {
    private final Graph graph;
    private final Solution possible;
    private final Lazy<Solution> certain;
    private final Lazy<Solution> likely;
    private final Lazy<LibraryCode> library;
    private final Lazy<Conditions> conditions;
    private final Map<Tier, Lazy<Solution>> decided = new EnumMap<>(Tier.class);

    private ExceptionFlow(Graph graph) {
        this.graph = graph;
        certain = new Lazy<>(() -> Solution.of(graph, Tier.CERTAIN, null));
        likely = isTraced() ? new Lazy<>(() -> Solution.of(graph, Tier.LIKELY, null)) : certain;
        library = new Lazy<>(() -> new LibraryCode(graph));
        conditions = new Lazy<>(() -> new Conditions(graph, library.get()));
        for (Tier tier : List.of(Tier.CERTAIN, Tier.LIKELY)) {
            decided.put(tier, new Lazy<>(() -> Solution.of(graph, tier, conditions.get())));
        }
        Lazy<Solution> bounded = new Lazy<>(() -> Solution.of(graph, Tier.BOUNDED, null));
        possible = graph.modules.get(0).workers().beside(likely, bounded);
    }

    private boolean isTraced() {
        return graph.modules.get(0).targets().isTraced();
    }

    /** Solves a graph that is linked, and whose sites have their effects. */
    public static ExceptionFlow solve(Graph graph) {
        return new ExceptionFlow(graph);
    }

    /** The program, then the libraries that were analysed with it. */
    public List<LoadedModule> modules() {
        return graph.modules;
    }

    /** What the conditions say of a path, which is given from the throw upwards. */
    public Replay replay(List<Site> path, Type type) {
        return isTraced() ? Replay.of(conditions.get(), path, type) : Replay.OPEN;
    }

    public LibraryCode library() {
        return library.get();
    }

    /** No site has an id this high. */
    public int siteCount() {
        return graph.siteCount;
    }

    public TypeTable types() {
        return graph.types;
    }

    /** The frames of the module's functions, in the same order. */
    public List<Frame> frames(LoadedModule module) {
        return graph.framesOf(module);
    }

    public @Nullable Frame frameAt(LoadedModule module, long entry) {
        return graph.frameAt(module, entry);
    }

    /** The solution over every edge that may be real. */
    public Solution possible() {
        return possible;
    }

    /** The solution over the edges that surely are. */
    public Solution certain() {
        return certain.get();
    }

    /** The tiers that were solved, from the best. Without tracing, nothing is likely that is not certain. */
    public List<Tier> tiers() {
        return isTraced() ? List.of(Tier.values()) : List.of(Tier.CERTAIN, Tier.BOUNDED);
    }

    /**
     * What a tier claims of a flow: the solution over its edges, less what conditions rule out. Those rest on guesses
     * about memory, so they never narrow the bound.
     */
    public Solution claimed(Tier tier) {
        return isTraced() && tier != Tier.BOUNDED
                ? Objects.requireNonNull(decided.get(tier)).get()
                : solution(tier);
    }

    /** The same for a gate, to which a wrong guess costs more than a missed one. Each call solves it anew. */
    public Solution strict(Tier tier) {
        return tier == Tier.LIKELY && isTraced() ? Solution.strictlyLikely(graph, conditions.get()) : claimed(tier);
    }

    /** The solution over a tier's edges alone. */
    public Solution solution(Tier tier) {
        return switch (tier) {
            case CERTAIN -> certain();
            case LIKELY -> likely.get();
            case BOUNDED -> possible;
        };
    }

    /** Whether the type comes out of the site in this tier. One that is not known never does so for certain. */
    public boolean starts(Site site, Type type, Tier tier) {
        Summaries summaries = claimed(tier).summaries();
        return tier == Tier.BOUNDED
                || (summaries.isLive(site)
                        && summaries.emerging(site).contains(type.id())
                        && !(type.isUnknown() && summaries.tier() == Tier.CERTAIN));
    }
}
