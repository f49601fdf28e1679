package org.landfall.exceptions.graph;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.support.Doubt;

/**
 * A node of the graph that exceptions travel on: a function, or a junction that stands for a set of possible callees.
 * A junction has one site, which passes everything.
 */
public final class Frame {
    private static final int FEW_GUESSES = 2;

    final int id;
    final List<Site> sites = new ArrayList<>(0);
    final List<Site> callers = new ArrayList<>(0);
    final List<Site> likelyCallers = new ArrayList<>(0);
    final Set<Root> roots = EnumSet.noneOf(Root.class);
    private final LoadedModule module;
    private final @Nullable FunctionCfg function;
    private final @Nullable FunctionEhInfo ehInfo;

    private final Set<Doubt> doubts;

    /** Whether an indirect call is seen to reach the function. */
    boolean arrives;

    private long guessingCalls;
    private boolean runsOutside;
    private boolean installed;
    private boolean interrupts;
    private boolean wide;
    private boolean onlyLikely;
    private boolean guessed;
    private boolean doubtfulThread;

    Frame(int id, LoadedModule module, @Nullable FunctionCfg function, @Nullable FunctionEhInfo ehInfo) {
        this.id = id;
        this.module = module;
        this.function = function;
        this.ehInfo = ehInfo;
        Set<Doubt> found = function == null ? Set.of() : module.program().doubtsAbout(function);
        doubts = found.isEmpty() ? Set.of() : found;
    }

    /** Counted from 0 over all frames. */
    public int id() {
        return id;
    }

    public LoadedModule module() {
        return module;
    }

    public boolean isJunction() {
        return function == null;
    }

    /** Not for a junction. */
    public FunctionCfg function() {
        return Objects.requireNonNull(function);
    }

    public FunctionEhInfo ehInfo() {
        return Objects.requireNonNull(ehInfo);
    }

    /** What the code of {@code pad} does with an exception that enters it for the clause with {@code selector}. */
    public PadOutcome outcome(long pad, int selector) {
        return ehInfo().outcome(pad, selector);
    }

    /** The calls that an exception may come out of, in address order, then the instructions that may trap. */
    public List<Site> sites() {
        return sites;
    }

    public List<Site> callers() {
        return callers;
    }

    /** The same in one tier. Those of the certain tier are among them, and {@link Site#surelyCalls} tells which. */
    public List<Site> callers(Tier tier) {
        return tier == Tier.LIKELY ? likelyCallers : callers;
    }

    /** Says that this junction stands for a bound, so that no call of it is likely. */
    public Frame markWide() {
        wide = true;
        return this;
    }

    boolean isGuessed() {
        return guessed;
    }

    boolean isWide() {
        return wide;
    }

    /** Says that this junction stands for the likely targets of a call. It is no part of the other tiers. */
    public Frame markOnlyLikely() {
        onlyLikely = true;
        return this;
    }

    /** Says that this junction stands for likely targets that were not seen to arrive, nor override one that was. */
    public Frame markGuessed(boolean isGuessed) {
        guessed = isGuessed;
        return this;
    }

    /** Whether this junction guesses at {@code callee}, which is seen to arrive elsewhere or is guessed at many calls. */
    public boolean guessesWildly(Frame callee) {
        return guessed && !callee.isJunction() && (callee.arrives || callee.guessingCalls > FEW_GUESSES);
    }

    /** Once the graph is linked. A group of guesses is called by the junctions of sets, and those by the calls. */
    public void countGuesses() {
        if (guessed && !sites.isEmpty()) {
            int calls = likelyCallers.stream()
                    .mapToInt(set ->
                            set.frame().isJunction() ? set.frame().likelyCallers.size() : 1)
                    .sum();
            Stream.of(sites.get(0).callees(Tier.LIKELY)).forEach(callee -> callee.guessingCalls += calls);
        }
    }

    public boolean isOnlyLikely() {
        return onlyLikely;
    }

    /** Says that a thread may start here, although the file's threads otherwise show by their descriptors. */
    public void markDoubtfulThread() {
        doubtfulThread = true;
    }

    public boolean isDoubtfulThread() {
        return doubtfulThread;
    }

    public Set<Root> roots() {
        return roots;
    }

    /** Says that code outside the analysis runs in this junction. */
    public void markOutside() {
        runsOutside = true;
    }

    /** Says that this junction stands for functions that the program is seen to install in a library. */
    public void markInstalled() {
        installed = true;
    }

    /** Says that this junction stands for the signal handlers. */
    public Frame markInterrupts() {
        interrupts = true;
        return this;
    }

    public boolean interrupts() {
        return interrupts;
    }

    public boolean isInstalled() {
        return installed;
    }

    /** Whether code outside the analysis may catch what leaves the frame. */
    public boolean mayBeCaughtAbove() {
        return runsOutside || roots.contains(Root.EXPORT) || roots.contains(Root.CALLBACK);
    }

    /** Why the function's edges or landings may be incomplete. */
    public Set<Doubt> doubts() {
        return doubts;
    }

    public boolean isUnresolved() {
        return !doubts.isEmpty();
    }

    /** The site of the call that ends {@code block}, or null if nothing can come out of it. */
    public @Nullable Site siteAt(int block) {
        int low = 0;
        int high = sites.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            Site site = sites.get(middle);
            int order = site.kind() == Site.Kind.TRAP ? 1 : Integer.compare(site.block(), block);
            if (order == 0) {
                return site;
            }
            low = order < 0 ? middle + 1 : low;
            high = order > 0 ? middle - 1 : high;
        }
        return null;
    }
}
