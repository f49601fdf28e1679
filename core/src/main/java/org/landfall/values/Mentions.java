package org.landfall.values;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.values.Evaluator.Sight;
import org.landfall.values.Term.Kind;

/** The addresses that code puts together from several instructions, on machines where one cannot hold an address. */
public final class Mentions {
    private static final int MAX_CHOICES = 16;

    private final ConstantMemory memory;
    private final List<Term> sums = new ArrayList<>();
    private final List<Term> accesses = new ArrayList<>();
    private final Map<Term, ValueSet> bases = new HashMap<>();

    Mentions(ConstantMemory memory) {
        this.memory = memory;
    }

    void clear() {
        sums.clear();
        accesses.clear();
    }

    void addSum(Term sum) {
        sums.add(Terms.withoutWrap(sum));
    }

    void addAccess(Term address) {
        accesses.add(Terms.withoutWrap(address));
    }

    /** The constants that additions leave in registers. */
    public LongArrayList computed() {
        return constants(sums);
    }

    /** The constant addresses that are read or written. */
    public LongArrayList accessed() {
        return constants(accesses);
    }

    /** The upper part of an address may have been spilled, loaded from a constant, or set on several paths. */
    private LongArrayList constants(List<Term> terms) {
        LongArrayList found = new LongArrayList();
        for (Term term : terms) {
            Term base = term.base();
            boolean mayBeConstant = base.is(Kind.CONSTANT) || base.is(Kind.MERGE) || base.is(Kind.STALE);
            ValueSet starts = mayBeConstant ? bases.computeIfAbsent(base, this::evaluate) : ValueSet.EMPTY;
            for (long start : starts.members()) {
                found.add(start + term.offset());
            }
        }
        return found;
    }

    /** Takes the constants among a merge's cases even if other cases are unknown. */
    private ValueSet evaluate(Term base) {
        ValueSet starts = ValueSet.EMPTY;
        for (Value each : new Value(base, Facts.NONE, Value.NO_BLOCK, memory).cases()) {
            Term term = each.term();
            if (term.is(Kind.CONSTANT) || term.is(Kind.STALE)) {
                starts = starts.union(Evaluator.values(term, Facts.NONE, memory, Sight.TRUSTING));
            }
        }
        return starts.count() <= MAX_CHOICES ? starts : ValueSet.EMPTY;
    }
}
