package org.landfall.exceptions.symbolic;

import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.values.PathConstraints;
import org.landfall.values.Spans;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * One outcome of one branch, in a form that can be compared with others: {@code subject} is among {@code allowed}, or
 * with an {@code other}, their order is. Signed and unsigned order count as one.
 */
public final class Atom {
    private static final int LESS = 0;
    private static final int SAME = 1;
    private static final int GREATER = 2;
    private static final Spans ANY_ORDER = Spans.between(LESS, GREATER);

    /** The one-bit term that was tested. */
    public final Term condition;

    public final boolean truth;
    public final Term subject;
    public final @Nullable Term other;
    final Spans allowed;
    private final int hash;

    private Atom(Term condition, boolean truth, Term subject, @Nullable Term other, Spans allowed) {
        this.condition = condition;
        this.truth = truth;
        this.subject = subject;
        this.other = other;
        this.allowed = allowed.intersect(domain());
        hash = (31 * subject.hashCode() + Objects.hashCode(other)) * 31 + this.allowed.hashCode();
    }

    public static Atom of(Term condition, boolean truth) {
        Atom holds = whenTrue(condition);
        return truth && holds.truth && holds.condition.equals(condition)
                ? holds
                : new Atom(
                        condition,
                        truth,
                        holds.subject,
                        holds.other,
                        truth ? holds.allowed : holds.allowed.complement());
    }

    private static Atom whenTrue(Term condition) {
        if (condition.isWithConstant(Kind.XOR)) {
            return of(condition.left(), false);
        } else if (isLogical(condition)) {
            return combined(condition);
        }
        Term plainer = condition.isWithConstant(Kind.EQUAL)
                ? withoutFlips(condition.left(), condition.right().number())
                : null;
        if (plainer != null) {
            return whenTrue(plainer);
        }
        PathConstraints.Constraint bound = PathConstraints.comparison(condition, true);
        if (bound != null) {
            return new Atom(condition, true, Terms.truncate(bound.subject(), bound.bits()), null, bound.allowed());
        }
        return switch (condition.kind()) {
            case EQUAL -> ordered(condition, SAME);
            case UNSIGNED_LESS, SIGNED_LESS -> ordered(condition, LESS);
            default -> plain(condition);
        };
    }

    /** A simpler test than {@code value == number}, if there is one. Unoptimised code negates a flag before it tests it. */
    private static @Nullable Term withoutFlips(Term value, long number) {
        boolean isMasked = value.isWithConstant(Kind.AND);
        Term inner = isMasked ? value.left() : value;
        long mask = isMasked ? value.right().number() : -1;
        if (value.mask() == 1 && number == 1 && !isMasked && value.depth() > 0) {
            return value;
        } else if (!inner.isWithConstant(Kind.XOR)) {
            return null;
        }
        Term unflipped = Terms.constant(number ^ (inner.right().number() & mask));
        return Terms.compare(Kind.EQUAL, Terms.masked(inner.left(), mask), unflipped, Long.SIZE);
    }

    static boolean isLogical(Term condition) {
        return (condition.is(Kind.AND) || condition.is(Kind.OR))
                && !condition.right().is(Kind.CONSTANT)
                && condition.left().mask() == 1
                && condition.right().mask() == 1;
    }

    /** Processors test {@code a <= b} as two flags. */
    private static Atom combined(Term condition) {
        Atom left = whenTrue(condition.left());
        Spans right = left.inOwnTerms(whenTrue(condition.right()));
        if (right == null) {
            return plain(condition);
        }
        Spans both = condition.is(Kind.AND) ? left.allowed.intersect(right) : left.allowed.union(right);
        return new Atom(condition, true, left.subject, left.other, both);
    }

    private static Atom plain(Term condition) {
        return new Atom(condition, true, condition, null, Spans.between(1, 1));
    }

    /** Two addresses in one object compare as their offsets do. Two numbers may wrap, so only equality is decided. */
    private static Atom ordered(Term condition, int order) {
        Term left = condition.left().unwrapped();
        Term right = condition.right().unwrapped();
        if (left.base().equals(right.base()) && (order == SAME || left.offset() == right.offset())) {
            return plain(Terms.constant(order == SAME && left.offset() == right.offset() ? 1 : 0));
        }
        return new Atom(condition, true, condition.left(), condition.right(), Spans.between(order, order));
    }

    Spans domain() {
        if (other != null) {
            return ANY_ORDER;
        }
        return Spans.between(subject.is(Kind.CONSTANT) ? subject.number() : 0, subject.mask());
    }

    /** What {@code that} allows of this atom's subject, or null if it is about another. */
    @Nullable
    Spans inOwnTerms(Atom that) {
        if (subject.equals(that.subject) && Objects.equals(other, that.other)) {
            return that.allowed;
        } else if (other == null || !other.equals(that.subject) || !subject.equals(that.other)) {
            return null;
        }
        Spans mirrored = Spans.NONE;
        for (int order = LESS; order <= GREATER; order++) {
            mirrored = that.allowed.contains(GREATER - order) ? mirrored.union(Spans.between(order, order)) : mirrored;
        }
        return mirrored;
    }

    public boolean isAbout(Atom that) {
        return inOwnTerms(that) != null;
    }

    public boolean isFalse() {
        return allowed.equals(Spans.NONE);
    }

    boolean isTrue() {
        return allowed.equals(domain());
    }

    boolean negates(Atom that) {
        Spans theirs = inOwnTerms(that);
        return theirs != null && allowed.complement().intersect(domain()).equals(theirs);
    }

    /** The one value that it leaves for its subject, if there is just one. */
    public OptionalLong only() {
        return other == null ? allowed.single() : OptionalLong.empty();
    }

    /** Of two terms that it orders, the one that is not the less. */
    public @Nullable Term greaterSide() {
        if (other == null || allowed.contains(LESS) == allowed.contains(GREATER)) {
            return null;
        }
        return allowed.contains(GREATER) ? subject : other;
    }

    /** Whether it refuses only values that are absurd as a size, as the check before an allocation does. */
    public boolean allowsAnySize() {
        Spans sizes = Spans.between(0, Integer.MAX_VALUE);
        return other == null
                && sizes.intersect(allowed).equals(sizes)
                && allowed.complement().intersect(domain()).single().isEmpty();
    }

    /** Whether it only tells two values apart, as a test for an empty vector does. */
    public boolean isInequality() {
        return other != null && allowed.contains(LESS) && allowed.contains(GREATER);
    }

    /** Whether it speaks only of what the function was given, and of memory as it was then. */
    public boolean isInvariant() {
        return condition.isInvariant();
    }

    @Override
    public boolean equals(@Nullable Object object) {
        return this == object
                || (object instanceof Atom that
                        && hash == that.hash
                        && subject.equals(that.subject)
                        && Objects.equals(other, that.other)
                        && allowed.equals(that.allowed));
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return subject + (other == null ? "" : " to " + other) + " in " + allowed;
    }
}
