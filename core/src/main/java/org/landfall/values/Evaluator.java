package org.landfall.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.landfall.values.Phi.Arrival;
import org.landfall.values.Phi.Operand;
import org.landfall.values.Term.Kind;

/** Computes the value set of a term. When the budget runs out, it over-approximates, so the result stays sound. */
final class Evaluator {
    private static final int MAX_DEPTH = 24;
    private static final int BUDGET = 50_000;
    private static final int MAX_LOOP_STEPS = 4096;
    private static final int MAX_TRIED = 64;

    /** How far the evaluator looks. */
    enum Sight {
        /** Only at the term's own arithmetic. */
        WIDTH,
        /** Also at the comparisons of it. */
        SHALLOW,
        /** Also through phis and constant memory. */
        DEEP,
        /** Also assumes that stale values are unchanged. Sound for a jump table's address, which is no variable. */
        TRUSTING
    }

    private final ConstantMemory memory;
    private final Sight sight;

    /** The phis under evaluation, each with the root of its web. */
    private final IdentityHashMap<Term, Term> open = new IdentityHashMap<>(4);

    private int budget = BUDGET;
    private int depth;

    private Evaluator(ConstantMemory memory, Sight sight) {
        this.memory = memory;
        this.sight = sight;
    }

    static ValueSet values(Term term, PathConstraints constraints, ConstantMemory memory, Sight sight) {
        return new Evaluator(memory, sight).values(term, constraints);
    }

    private ValueSet values(Term term, PathConstraints constraints) {
        if (term.is(Kind.CONSTANT)) {
            return ValueSet.of(term.number());
        }
        ValueSet set = ValueSet.ofMask(term.mask);
        if (depth < MAX_DEPTH && budget-- > 0) {
            depth++;
            set = tighter(computed(term, constraints), set);
            depth--;
        }
        return constraints.restrict(term, set);
    }

    private static ValueSet tighter(ValueSet computed, ValueSet byMask) {
        if (computed.count() < byMask.count() || computed instanceof ValueSet.Listed) {
            return computed;
        }
        return Bits.below(computed.hull().high(), byMask.hull().high()) && !byMask.isSmall() ? computed : byMask;
    }

    private ValueSet computed(Term term, PathConstraints constraints) {
        ValueSet any = ValueSet.ofMask(term.mask);
        return switch (term.kind()) {
            case CONSTANT, INITIAL, UNKNOWN, EQUAL, UNSIGNED_LESS, SIGNED_LESS -> any;
            case STALE -> sight == Sight.TRUSTING ? values(term.left(), constraints) : any;
            case LOAD ->
                sight == Sight.WIDTH || sight == Sight.SHALLOW ? any : loaded(term, values(term.left(), constraints));
            case PHI ->
                switch (sight) {
                    case WIDTH -> any;
                    case SHALLOW -> checkedOnEachPath(term);
                    case DEEP, TRUSTING -> open.containsKey(term) ? any : satisfying(constraints, term, merged(term));
                };
            case SELECT -> selected(term, constraints);
            case SIGN_EXTEND -> SetArithmetic.signExtend(values(term.left(), constraints), (int) term.number());
            default ->
                SetArithmetic.apply(term.kind(), values(term.left(), constraints), values(term.right(), constraints));
        };
    }

    private ValueSet loaded(Term load, ValueSet addresses) {
        if (!addresses.isSmall()) {
            return ValueSet.ofMask(load.mask);
        }
        long[] contents = addresses.members();
        budget -= contents.length / 16;
        for (int index = 0; index < contents.length; index++) {
            OptionalLong content = memory.read(contents[index], (int) load.number());
            if (content.isEmpty()) {
                return ValueSet.ofMask(load.mask);
            }
            contents[index] = content.getAsLong();
        }
        return ValueSet.of(contents);
    }

    private ValueSet selected(Term select, PathConstraints constraints) {
        Term condition = Objects.requireNonNull(select.condition);
        return values(select.left(), constraints.assuming(condition, true))
                .union(values(select.right(), constraints.assuming(condition, false)));
    }

    /** A compiler may repeat a bounds check on each path into a switch, and leave it out where the index is known. */
    private ValueSet checkedOnEachPath(Term term) {
        Phi phi = term.phi();
        ValueSet any = ValueSet.ofMask(term.mask);
        ValueSet set = ValueSet.EMPTY;
        boolean checked = false;
        for (Arrival arrival : phi.arrivals) {
            Term operand = phi.operand(arrival);
            PathConstraints onEdge = arrival.state().constraints;
            if (operand == null || !(operand.is(Kind.CONSTANT) || onEdge.constrain(operand))) {
                return any;
            } else if (!operand.is(Kind.CONSTANT)) {
                checked = true;
                set = set.union(onEdge.restrict(operand, ValueSet.ofMask(operand.mask)));
            } else if (Bits.below(operand.number(), ValueSet.LIMIT)) {
                set = set.union(ValueSet.of(operand.number())); // a larger one would fail the bounds check
            }
        }
        return checked ? set : any;
    }

    /** Keeps the values of {@code phi} that also satisfy the constraints on larger terms that contain it. */
    private ValueSet satisfying(PathConstraints constraints, Term phi, ValueSet set) {
        if (set.count() > MAX_TRIED || constraints.list().isEmpty()) {
            return set;
        }
        budget -= set.count();
        return ValueSet.of(Arrays.stream(set.members())
                .filter(value -> CountedLoop.allow(constraints, Folding.binding(phi, Terms.constant(value), memory)))
                .toArray());
    }

    /** Phis that feed each other form a web. Its values are those of its outside operands and its induction steps. */
    private ValueSet merged(Term phi) {
        List<Term> web = new ArrayList<>(List.of(phi));
        open.put(phi, phi);
        List<Operand> sources = new ArrayList<>();
        List<Operand> steps = new ArrayList<>();
        boolean known = true;
        for (int index = 0; known && index < web.size(); index++) {
            known = expand(phi, web.get(index).phi(), web, sources, steps);
        }
        ValueSet set = known ? ValueSet.EMPTY : ValueSet.ofMask(phi.mask);
        for (int index = 0; known && index < sources.size() && !isUnbounded(set); index++) {
            set = set.union(values(sources.get(index).term(), sources.get(index).constraints()));
        }
        if (!steps.isEmpty()) {
            set = stepped(phi, set, steps);
        }
        web.forEach(open::remove);
        return set;
    }

    private static boolean isUnbounded(ValueSet set) {
        return set instanceof ValueSet.Strided strided
                && strided.low() == 0
                && strided.high() == -1
                && strided.stride() == 1;
    }

    private boolean expand(Term root, Phi phi, List<Term> web, List<Operand> sources, List<Operand> steps) {
        for (Arrival arrival : phi.arrivals) {
            Term operand = phi.operand(arrival);
            if (operand == null || budget-- < 0) {
                return false;
            }
            PathConstraints constraints = arrival.state().constraints;
            Term inner = sight == Sight.TRUSTING && operand.is(Kind.STALE) ? operand.left() : operand;
            if (!inner.is(Kind.PHI) || (!open.containsKey(inner) && constraints.constrain(inner))) {
                (CountedLoop.isStepOf(root, inner) ? steps : sources).add(new Operand(inner, constraints));
            } else if (!open.containsKey(inner)) {
                open.put(inner, root);
                web.add(inner);
            } else if (!root.equals(open.get(inner))) {
                sources.add(new Operand(inner, constraints)); // an outer evaluation has it open: unknown here
            }
        }
        return true;
    }

    private ValueSet stepped(Term phi, ValueSet first, List<Operand> steps) {
        if (!first.isEmpty() && first.count() <= MAX_LOOP_STEPS) {
            long[] all = new CountedLoop(phi, steps, memory).run(first.members(), Math.min(MAX_LOOP_STEPS, budget));
            budget -= all == null ? MAX_LOOP_STEPS : all.length;
            if (all != null) {
                return ValueSet.of(all);
            }
        }
        ValueSet set = first;
        for (Operand step : steps) {
            set = set.union(values(step.term(), step.constraints()));
        }
        return set;
    }
}
