package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Term.Kind;

/** What the branches on the way to a point prove about terms. Immutable. */
public final class PathConstraints {
    static final PathConstraints NONE = new PathConstraints(List.of());

    /** Beyond this many, the oldest constraint is dropped. */
    private static final int CAPACITY = 32;

    /** The low {@code bits} of {@code subject} are among {@code allowed}. */
    public record Constraint(Term subject, int bits, Spans allowed) {
        boolean isAbout(Constraint other) {
            return bits == other.bits && subject.equals(other.subject);
        }

        Constraint with(Spans spans) {
            return new Constraint(subject, bits, spans);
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

    private final List<Constraint> constraints;

    private PathConstraints(List<Constraint> constraints) {
        this.constraints = constraints;
    }

    List<Constraint> list() {
        return constraints;
    }

    /** These constraints, and that the one-bit {@code condition} is {@code truth}. */
    PathConstraints assuming(Term condition, boolean truth) {
        PathConstraints result = this;
        for (Constraint constraint : consequences(condition, truth)) {
            result = result.and(constraint);
        }
        return result;
    }

    private static List<Constraint> consequences(Term condition, boolean truth) {
        if (condition.isWithConstant(Kind.XOR)) {
            return consequences(condition.left(), !truth);
        }
        boolean logical = condition.is(Kind.AND) || condition.is(Kind.OR);
        if (logical && condition.left().mask == 1 && condition.right().mask == 1) {
            List<Constraint> left = consequences(condition.left(), truth);
            List<Constraint> right = consequences(condition.right(), truth);
            return condition.is(Kind.AND) == truth ? both(left, right) : either(left, right);
        }
        Constraint constraint = comparison(condition, truth);
        return constraint == null ? List.of() : List.of(constraint);
    }

    private static List<Constraint> both(List<Constraint> left, List<Constraint> right) {
        List<Constraint> all = new ArrayList<>(left);
        all.addAll(right);
        return all;
    }

    private static List<Constraint> either(List<Constraint> left, List<Constraint> right) {
        List<Constraint> common = new ArrayList<>();
        for (Constraint one : left) {
            Constraint other = find(right, one);
            if (other != null) {
                common.add(other.equals(one) ? one : one.with(one.allowed().union(other.allowed())));
            }
        }
        return common;
    }

    private static @Nullable Constraint find(List<Constraint> constraints, Constraint about) {
        for (Constraint constraint : constraints) {
            if (constraint.isAbout(about)) {
                return constraint;
            }
        }
        return null;
    }

    /** What a comparison with a constant says, or null if {@code condition} is none. */
    public static @Nullable Constraint comparison(Term condition, boolean truth) {
        if (!condition.is(Kind.EQUAL) && !condition.is(Kind.UNSIGNED_LESS) && !condition.is(Kind.SIGNED_LESS)) {
            // Code may also compare by shifting down the sign bit of a difference.
            long bit = truth ? 1 : 0;
            return condition.is(Kind.SHIFT_RIGHT)
                    ? new Constraint(condition, Long.SIZE, Spans.between(bit, bit))
                    : null;
        }
        boolean constantFirst = condition.left().is(Kind.CONSTANT);
        Term bound = constantFirst ? condition.left() : condition.right();
        if (!bound.is(Kind.CONSTANT)) {
            return null;
        }
        Spans satisfying = satisfying(condition, bound.number(), constantFirst);
        View view = View.of(constantFirst ? condition.right() : condition.left());
        Spans allowed = (truth ? satisfying : satisfying.complement()).intersect(Spans.between(0, Bits.low(view.bits)));
        return new Constraint(view.subject, view.bits, allowed.plus(-view.offset, view.bits));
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

    private PathConstraints and(Constraint added) {
        List<Constraint> result = new ArrayList<>(constraints.size() + 1);
        Constraint combined = added;
        for (Constraint constraint : constraints) {
            if (constraint.isAbout(added)) {
                combined = added.with(constraint.allowed().intersect(added.allowed()));
            } else {
                result.add(constraint);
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

    /** Whether any constraint is about {@code term}. */
    boolean constrain(Term term) {
        Term subject = View.of(term).subject;
        for (Constraint constraint : constraints) {
            if (constraint.subject().equals(subject) || constraint.subject().equals(term)) {
                return true;
            }
        }
        return false;
    }

    /** Removes from {@code values}, which holds all that {@code term} can be, those that the constraints rule out. */
    ValueSet restrict(Term term, ValueSet values) {
        if (constraints.isEmpty()) {
            return values;
        }
        View view = View.of(term);
        ValueSet rest = restrict(view, values);
        // A comparison of (x & mask) + c constrains the truncated term itself, not x.
        return view.bits == Long.SIZE ? rest : restrict(new View(term, 0, Long.SIZE), rest);
    }

    private ValueSet restrict(View view, ValueSet values) {
        Spans allowed = Spans.ALL;
        for (Constraint constraint : constraints) {
            if (constraint.subject().equals(view.subject) && !values.isEmpty()) {
                // A constraint on the low bits bounds the whole term only if its upper bits are zero.
                if (constraint.bits() >= view.bits || Bits.length(values.hull().high()) <= constraint.bits()) {
                    allowed = allowed.intersect(
                            constraint.allowed().plus(view.offset, Math.min(view.bits, constraint.bits())));
                }
            }
        }
        return allowed.equals(Spans.ALL) ? values : SetArithmetic.within(values, allowed);
    }
}
