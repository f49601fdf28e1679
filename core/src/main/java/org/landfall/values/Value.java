package org.landfall.values;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Evaluator.Sight;
import org.landfall.values.Phi.Arrival;
import org.landfall.values.Term.Kind;

/**
 * A term, with the path constraints at the point of the query.
 *
 * @param source for one of {@link #cases}, the block that it comes out of; {@link #NO_BLOCK} if it comes on every path
 */
public record Value(Term term, PathConstraints constraints, int source, ConstantMemory memory) {
    public static final int NO_BLOCK = -1;

    private static final int MAX_CASES = 20_000;
    private static final int MAX_SUMS = 8;

    public ValueSet numbers() {
        return Evaluator.values(term, constraints, memory, Sight.DEEP);
    }

    public OptionalLong number() {
        return numbers().single();
    }

    /** The numbers that {@code part} can be if no call or store has changed a stale value. */
    ValueSet assumingUnchanged(Term part) {
        return Evaluator.values(part, constraints, memory, Sight.TRUSTING);
    }

    /** Another term at the same point, such as a part of this one. */
    public Value with(Term part) {
        return new Value(part, constraints, source, memory);
    }

    /** The tables that this value may be loaded from at a varying index. Empty if it is no such load. */
    public List<Table> tables() {
        return Table.of(this);
    }

    /** A value that is a constant plus a multiple of {@code stride}, of which nothing more is known. */
    public record Progression(long base, long stride, boolean descends) {}

    /** The value as such a progression, or null if it is no sum. A stale part is taken to be unchanged. */
    public @Nullable Progression progression() {
        Term sum = term.unwrapped();
        long base = sum.offset();
        long bits = 0;
        boolean descends = false;
        for (Term addend : Table.addends(sum)) {
            OptionalLong number = assumingUnchanged(addend).single();
            base += number.orElse(0);
            bits |= number.isPresent() ? 0 : addend.mask;
            descends |= Terms.scale(addend) < 0;
        }
        return sum.is(Kind.ADD) && bits != 0 ? new Progression(base, Long.lowestOneBit(bits), descends) : null;
    }

    /** The registers whose initial values are added, unscaled, to the value or to an address that it is loaded from. */
    public List<Integer> pointerRegisters() {
        List<Term> addends = new ArrayList<>(Table.addends(term.unwrapped()));
        for (Term leaf : term.leaves()) {
            if (leaf.is(Kind.LOAD)) {
                addends.addAll(Table.addends(leaf.left().unwrapped()));
            }
        }
        return addends.stream()
                .filter(addend -> addend.is(Kind.INITIAL))
                .map(addend -> (int) addend.number())
                .distinct()
                .toList();
    }

    /** The value, split by the paths that compute it differently. Together the cases cover every path. */
    public List<Value> cases() {
        List<Value> cases = new ArrayList<>();
        Deque<Value> pending = new ArrayDeque<>(List.of(this));
        Set<Term> split = new HashSet<>();
        int work = 0;
        int sums = 0;
        while (!pending.isEmpty()) {
            Value next = pending.poll();
            // Splitting a sum through a loop would go on for ever, each time with a new sum.
            Term choice = next.choice(sums < MAX_SUMS);
            sums += choice == null || choice.equals(next.term) ? 0 : 1;
            if (choice == null) {
                cases.add(next);
            } else if (split.add(next.term)) {
                work += next.split(choice, pending);
            }
            if (work > MAX_CASES) {
                return List.of(this);
            }
        }
        return cases;
    }

    /** The phi or select to split at: the term itself, or a phi in it whose operands are table loads. */
    private @Nullable Term choice(boolean inSums) {
        if (term.is(Kind.PHI) || term.is(Kind.SELECT)) {
            return term;
        }
        List<Term> leaves = inSums ? term.leaves() : List.of();
        for (Term leaf : leaves) {
            if (leaf.is(Kind.LOAD) && !leaf.left().is(Kind.CONSTANT)) {
                return null;
            }
        }
        for (Term leaf : leaves) {
            if (leaf.is(Kind.PHI) && mergesLoads(leaf.phi())) {
                return leaf;
            }
        }
        return null;
    }

    /** Tail merging makes two switches share their last instructions, after each has read its own table. */
    private static boolean mergesLoads(Phi phi) {
        for (Arrival arrival : phi.arrivals) {
            Term operand = phi.operand(arrival);
            if (operand != null && operand.leaves().stream().anyMatch(leaf -> leaf.is(Kind.LOAD))) {
                return true;
            }
        }
        return false;
    }

    private int split(Term choice, Deque<Value> pending) {
        if (choice.is(Kind.SELECT)) {
            Term condition = Objects.requireNonNull(choice.condition);
            pending.add(new Value(choice.left(), constraints.assuming(condition, true), source, memory));
            pending.add(new Value(choice.right(), constraints.assuming(condition, false), source, memory));
            return 2;
        }
        List<Arrival> arrivals = choice.phi().arrivals;
        for (Arrival arrival : arrivals) {
            Term onPath = Folding.outsideLoads(term, part -> operandOf(part, arrivals, arrival));
            pending.add(new Value(onPath, arrival.state().constraints, arrival.from(), memory));
        }
        return arrivals.size();
    }

    @SuppressWarnings("ReferenceEquality") // The phis of one block share their list of arrivals.
    private static Term operandOf(Term part, List<Arrival> arrivals, Arrival arrival) {
        Phi phi = part.phi;
        return phi == null || phi.arrivals != arrivals ? part : phi.operandOrUnknown(arrival, part.mask);
    }
}
