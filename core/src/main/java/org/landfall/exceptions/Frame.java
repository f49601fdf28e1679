package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Function;

/**
 * A node of the graph that exceptions travel on: a function, or a junction that stands for a set of possible callees.
 * A junction has one site, which passes everything.
 */
public final class Frame {
    final int id;
    final List<Site> sites = new ArrayList<>(0);
    final List<Site> callers = new ArrayList<>(0);
    final Set<Root> roots = EnumSet.noneOf(Root.class);
    private final Unit unit;
    private final @Nullable Function function;
    private final @Nullable FunctionFacts facts;

    /** Whether code outside the analysis runs in this junction, and may catch what its callees throw. */
    boolean mayCatch;

    /** Whether the function has a transfer or a table that is not resolved. */
    boolean unresolved;

    boolean hasPads;

    Frame(int id, Unit unit, @Nullable Function function, @Nullable FunctionFacts facts) {
        this.id = id;
        this.unit = unit;
        this.function = function;
        this.facts = facts;
    }

    /** Counted from 0 over all frames. */
    public int id() {
        return id;
    }

    public Unit unit() {
        return unit;
    }

    public boolean isJunction() {
        return function == null;
    }

    /** Not for a junction. */
    public Function function() {
        return Objects.requireNonNull(function);
    }

    FunctionFacts facts() {
        return Objects.requireNonNull(facts);
    }

    /** What the code of {@code pad} does with an exception that enters it for the clause with {@code selector}. */
    public PadOutcome outcome(long pad, int selector) {
        return facts().outcome(pad, selector);
    }

    /** The calls that an exception may come out of, in address order, then the instructions that may trap. */
    public List<Site> sites() {
        return sites;
    }

    public List<Site> callers() {
        return callers;
    }

    public Set<Root> roots() {
        return roots;
    }

    /** The site of the call that ends {@code block}, or null if nothing can come out of it. */
    public @Nullable Site siteAt(int block) {
        int low = 0;
        int high = sites.size() - 1;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            Site site = sites.get(middle);
            int order = site.kind == Site.Kind.TRAP ? 1 : Integer.compare(site.block, block);
            if (order == 0) {
                return site;
            }
            low = order < 0 ? middle + 1 : low;
            high = order > 0 ? middle - 1 : high;
        }
        return null;
    }
}
