package org.landfall.values;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.values.PathConstraints.Constraint;
import org.landfall.values.Phi.Arrival;
import org.landfall.values.Phi.Operand;
import org.landfall.values.Term.Kind;

/** Enumerates the values of an induction variable, by stepping it while the constraints on a back edge hold. */
final class CountedLoop {

    private final Term counter;
    private final List<Operand> steps;
    private final ConstantMemory memory;

    /** The other induction variables that the loop's conditions test, with their current values. */
    private Map<Term, Term> companions = Map.of();

    /** @param steps the counter's next value on each back edge */
    CountedLoop(Term counter, List<Operand> steps, ConstantMemory memory) {
        this.counter = counter;
        this.steps = steps;
        this.memory = memory;
    }

    /** Whether {@code term} is {@code counter} plus a constant, perhaps truncated. */
    static boolean isStepOf(Term counter, Term term) {
        Term sum = term.isWithConstant(Kind.AND) ? term.left() : term;
        return sum.base().equals(counter);
    }

    /** Whether every constraint that {@code folding} reduces to a constant holds. */
    static boolean allow(PathConstraints constraints, Folding folding) {
        for (Constraint constraint : constraints.list()) {
            Term subject = folding.fold(constraint.subject());
            if (subject.is(Kind.CONSTANT)
                    && !constraint.allowed().contains(subject.number() & Bits.low(constraint.bits()))) {
                return false;
            }
        }
        return true;
    }

    /** Every value of the counter, or null if there are more than {@code limit}. */
    long @Nullable [] run(long[] first, int limit) {
        if (first.length == 1 && steps.size() == 1) {
            companions = findCompanions();
        }
        if (!isTested(first[0])) {
            return null;
        }
        LongArrayList seen = new LongArrayList(first);
        LongSet distinct = new LongOpenHashSet(first);
        for (int index = 0; index < seen.size() && seen.size() <= limit; index++) {
            Folding round = at(seen.getLong(index));
            for (Operand step : steps) {
                long next = round.fold(step.term()).number();
                if (allow(step.constraints(), round) && distinct.add(next)) {
                    seen.add(next);
                }
            }
            advanceCompanions(round);
        }
        return seen.size() <= limit ? seen.toLongArray() : null;
    }

    private Folding at(long value) {
        Map<Term, Term> values = new HashMap<>(companions);
        values.put(counter, Terms.constant(value));
        return new Folding(part -> values.getOrDefault(part, part), memory);
    }

    /** Whether a loop condition depends on the counters alone. If none does, stepping would only hit the limit. */
    private boolean isTested(long value) {
        Folding round = at(value);
        return steps.get(0).constraints().list().stream()
                .anyMatch(constraint -> round.fold(constraint.subject()).is(Kind.CONSTANT));
    }

    /** Induction variables advance in lockstep only with one entry edge and one back edge, which steps the counter. */
    @SuppressWarnings("ReferenceEquality") // The phis of one block share their list of arrivals.
    private Map<Term, Term> findCompanions() {
        List<Arrival> arrivals = counter.phi().arrivals;
        Map<Term, Term> found = new HashMap<>();
        if (arrivals.size() != 2 || !steps.get(0).term().equals(operand(counter, 1))) {
            return found;
        }
        for (Constraint constraint : steps.get(0).constraints().list()) {
            for (Term leaf : constraint.subject().leaves()) {
                boolean sameLoop = leaf.is(Kind.PHI) && leaf.phi().arrivals == arrivals;
                if (sameLoop && operand(leaf, 0).is(Kind.CONSTANT) && isStepOf(leaf, operand(leaf, 1))) {
                    found.put(leaf, operand(leaf, 0));
                }
            }
        }
        return found;
    }

    private void advanceCompanions(Folding round) {
        Map<Term, Term> next = new HashMap<>();
        companions.keySet().forEach(companion -> next.put(companion, round.fold(operand(companion, 1))));
        companions = next;
    }

    private static Term operand(Term term, int index) {
        return term.phi().operandOrUnknown(term.phi().arrivals.get(index), term.mask);
    }
}
