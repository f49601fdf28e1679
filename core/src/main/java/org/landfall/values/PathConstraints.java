package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Term.Kind;

/** What the branches on the way to a point prove about terms. Immutable. */
final class PathConstraints {
    static final PathConstraints NONE = new PathConstraints(List.of());

    /** The oldest facts give way beyond this many. */
    private static final int CAPACITY = 32;

    /** The low {@code bits} of {@code subject} are among {@code allowed}. */
    record Fact(Term subject, int bits, Spans allowed) {
        boolean isAbout(Fact other) {
            return bits == other.bits && subject.equals(other.subject);
        }

        Fact with(Spans spans) {
            return new Fact(subject, bits, spans);
        }
    }

    /** A term, seen as the low {@code bits} of {@code subject + offset}. */
    private record View(Term subject, long offset, int bits) {
        static View of(Term term) {
            boolean truncated =
                    term.isWithConstant(Kind.AND) && Bits.isLow(term.right().number());
            Term sum = truncated ? term.left() : term;
            int bits = truncated ? Bits.length(term.right().number()) : Long.SIZE;
            return new View(sum.base(), sum.offset(), bits);
        }
    }

    private final List<Fact> constraints;

    private PathConstraints(List<Fact> constraints) {
        this.constraints = constraints;
    }

    List<Fact> list() {
        return constraints;
    }

    /** These facts, and that the one-bit {@code condition} is {@code truth}. */
    PathConstraints assuming(Term condition, boolean truth) {
        PathConstraints result = this;
        for (Fact fact : consequences(condition, truth)) {
            result = result.and(fact);
        }
        return result;
    }

    private static List<Fact> consequences(Term condition, boolean truth) {
        if (condition.isWithConstant(Kind.XOR)) {
            return consequences(condition.left(), !truth);
        }
        boolean logical = condition.is(Kind.AND) || condition.is(Kind.OR);
        if (logical && condition.left().mask == 1 && condition.right().mask == 1) {
            List<Fact> left = consequences(condition.left(), truth);
            List<Fact> right = consequences(condition.right(), truth);
            return condition.is(Kind.AND) == truth ? both(left, right) : either(left, right);
        }
        Fact fact = comparison(condition, truth);
        return fact == null ? List.of() : List.of(fact);
    }

    private static List<Fact> both(List<Fact> left, List<Fact> right) {
        List<Fact> all = new ArrayList<>(left);
        all.addAll(right);
        return all;
    }

    private static List<Fact> either(List<Fact> left, List<Fact> right) {
        List<Fact> common = new ArrayList<>();
        for (Fact fact : left) {
            Fact other = find(right, fact);
            if (other != null) {
                common.add(other.equals(fact) ? fact : fact.with(fact.allowed().union(other.allowed())));
            }
        }
        return common;
    }

    private static @Nullable Fact find(List<Fact> constraints, Fact about) {
        for (Fact fact : constraints) {
            if (fact.isAbout(about)) {
                return fact;
            }
        }
        return null;
    }

    private static @Nullable Fact comparison(Term condition, boolean truth) {
        if (!condition.is(Kind.EQUAL) && !condition.is(Kind.UNSIGNED_LESS) && !condition.is(Kind.SIGNED_LESS)) {
            // A comparison may also be computed by hand, as the sign of a difference.
            long bit = truth ? 1 : 0;
            return condition.is(Kind.SHIFT_RIGHT) ? new Fact(condition, Long.SIZE, Spans.between(bit, bit)) : null;
        }
        boolean constantFirst = condition.left().is(Kind.CONSTANT);
        Term bound = constantFirst ? condition.left() : condition.right();
        if (!bound.is(Kind.CONSTANT)) {
            return null;
        }
        Spans satisfying = satisfying(condition, bound.number(), constantFirst);
        View view = View.of(constantFirst ? condition.right() : condition.left());
        Spans allowed = (truth ? satisfying : satisfying.complement()).intersect(Spans.between(0, Bits.low(view.bits)));
        return new Fact(view.subject, view.bits, allowed.plus(-view.offset, view.bits));
    }

    /** Signed order is unsigned order with the sign bit flipped. */
    private static Spans satisfying(Term comparison, long bound, boolean constantFirst) {
        if (comparison.is(Kind.EQUAL)) {
            return Spans.between(bound, bound);
        }
        int bits = comparison.is(Kind.SIGNED_LESS) ? (int) comparison.number() : Long.SIZE;
        long flip = comparison.is(Kind.SIGNED_LESS) ? 1L << (bits - 1) : 0;
        long limit = bound ^ flip;
        long top = Bits.low(bits);
        if (limit == (constantFirst ? top : 0)) {
            return Spans.NONE;
        }
        return (constantFirst ? Spans.between(limit + 1, top) : Spans.between(0, limit - 1)).plus(flip, bits);
    }

    private PathConstraints and(Fact added) {
        List<Fact> result = new ArrayList<>(constraints.size() + 1);
        Fact combined = added;
        for (Fact fact : constraints) {
            if (fact.isAbout(added)) {
                combined = added.with(fact.allowed().intersect(added.allowed()));
            } else {
                result.add(fact);
            }
        }
        if (result.size() == CAPACITY) {
            result.remove(0);
        }
        result.add(combined);
        return new PathConstraints(result);
    }

    /** What holds whichever of two paths was taken. */
    PathConstraints or(PathConstraints other) {
        return this == other ? this : new PathConstraints(either(constraints, other.constraints));
    }

    /** Whether any fact is about {@code term}. */
    boolean constrain(Term term) {
        Term subject = View.of(term).subject;
        for (Fact fact : constraints) {
            if (fact.subject().equals(subject) || fact.subject().equals(term)) {
                return true;
            }
        }
        return false;
    }

    /** Removes from {@code values}, which holds all that {@code term} can be, those that the facts rule out. */
    ValueSet restrict(Term term, ValueSet values) {
        if (constraints.isEmpty()) {
            return values;
        }
        View view = View.of(term);
        ValueSet rest = restrict(view, values);
        // A truncation is itself the subject of what was compared after adding to it.
        return view.bits == Long.SIZE ? rest : restrict(new View(term, 0, Long.SIZE), rest);
    }

    private ValueSet restrict(View view, ValueSet values) {
        Spans allowed = Spans.ALL;
        for (Fact fact : constraints) {
            if (fact.subject().equals(view.subject) && !values.isEmpty()) {
                // A fact about fewer bits binds the whole term only if the term has no more bits than that.
                if (fact.bits() >= view.bits || Bits.length(values.hull().high()) <= fact.bits()) {
                    allowed = allowed.intersect(fact.allowed().plus(view.offset, Math.min(view.bits, fact.bits())));
                }
            }
        }
        return allowed == Spans.ALL ? values : SetArithmetic.within(values, allowed);
    }
}
