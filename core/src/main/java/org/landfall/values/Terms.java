package org.landfall.values;

import org.jspecify.annotations.Nullable;
import org.landfall.values.Term.Kind;

/**
 * Builds terms in a normal form, so that the different ways to compute one value end as one term. A constant addend
 * is outermost, and a truncation is an {@code AND} that absorbs the wider truncations below it.
 */
public final class Terms {
    public static final Term ZERO = constant(0);
    public static final Term ONE = constant(1);

    /** Deeper terms become unknown, which bounds every recursion over terms. */
    private static final int MAX_DEPTH = 12;

    private Terms() {}

    public static Term constant(long value) {
        return new Term(Kind.CONSTANT, value, null, null, value);
    }

    public static Term initial(int register, int bits) {
        return new Term(Kind.INITIAL, register, null, null, Bits.low(bits));
    }

    public static Term unknown(long mask) {
        return new Term(Kind.UNKNOWN, 0, null, null, mask);
    }

    static Term load(Term address, int size) {
        return new Term(Kind.LOAD, size, address, null, Bits.low(8 * size));
    }

    public static Term content(Term address, int size) {
        return checked(new Term(Kind.CONTENT, size, address, null, Bits.low(8 * size)));
    }

    public static Term derived(long serial, long mask, Term left, Term right, @Nullable Term condition) {
        Term term = new Term(Kind.DERIVED, serial, left, right, mask);
        term.condition = condition;
        return term;
    }

    public static Term result(long serial, long mask, Term first, Term second) {
        return new Term(Kind.RESULT, serial, first, second, mask);
    }

    static Term stale(Term value, int bits) {
        return new Term(Kind.STALE, 0, value.is(Kind.STALE) ? value.left() : value, null, Bits.low(bits));
    }

    static Term phi(Phi phi, long mask) {
        Term term = new Term(Kind.PHI, 0, null, null, mask);
        term.phi = phi;
        return term;
    }

    static Term select(Term condition, Term ifTrue, Term ifFalse) {
        if (condition.is(Kind.CONSTANT) || ifTrue.equals(ifFalse)) {
            return condition.equals(ZERO) ? ifFalse : ifTrue;
        }
        Term term = new Term(Kind.SELECT, 0, ifTrue, ifFalse, ifTrue.mask | ifFalse.mask);
        term.condition = condition;
        return term;
    }

    public static Term add(Term left, Term right) {
        return plus(addBases(left.base(), right.base()), left.offset() + right.offset());
    }

    public static Term plus(Term term, long addend) {
        Term base = term.base();
        long offset = term.offset() + addend;
        if (base.is(Kind.CONSTANT)) {
            return constant(offset);
        }
        return offset == 0 ? base : node(Kind.ADD, base, constant(offset), sumMask(base.mask, offset));
    }

    private static Term addBases(Term left, Term right) {
        if (left.is(Kind.CONSTANT) || right.is(Kind.CONSTANT)) {
            return left.is(Kind.CONSTANT) ? right : left;
        }
        if (unscaled(left).equals(unscaled(right))) {
            return times(unscaled(left), scale(left) + scale(right));
        }
        return node(Kind.ADD, left, right, sumMask(left.mask, right.mask));
    }

    private static long sumMask(long left, long right) {
        long either = left | right;
        return Bits.low(Bits.length(either) + 1) & -Long.lowestOneBit(either);
    }

    static Term unscaled(Term term) {
        return term.isWithConstant(Kind.MULTIPLY) ? term.left() : term;
    }

    static long scale(Term term) {
        return term.isWithConstant(Kind.MULTIPLY) ? term.right().number() : 1;
    }

    public static Term subtract(Term left, Term right) {
        return add(left, times(right, -1));
    }

    public static Term multiply(Term left, Term right) {
        if (left.is(Kind.CONSTANT)) {
            return times(right, left.number());
        }
        return right.is(Kind.CONSTANT) ? times(left, right.number()) : node(Kind.MULTIPLY, left, right, -1);
    }

    public static Term times(Term term, long factor) {
        Term base = term.base();
        long offset = term.offset() * factor;
        long scale = scale(base) * factor;
        if (base.is(Kind.CONSTANT) || scale == 0) {
            return constant(offset);
        }
        Term value = unscaled(base);
        Term scaled = scale == 1 ? value : node(Kind.MULTIPLY, value, constant(scale), productMask(value.mask, scale));
        return plus(scaled, offset);
    }

    private static long productMask(long mask, long factor) {
        if (Long.bitCount(factor) == 1) {
            return mask * factor;
        }
        return Bits.low(Bits.length(mask) + Bits.length(factor)) & -Long.lowestOneBit(factor);
    }

    public static Term truncate(Term term, int bits) {
        return masked(term, Bits.low(bits));
    }

    public static Term and(Term left, Term right) {
        if (left.is(Kind.CONSTANT)) {
            return masked(right, left.number());
        } else if (right.is(Kind.CONSTANT)) {
            return masked(left, right.number());
        }
        return left.equals(right) ? left : node(Kind.AND, left, right, left.mask & right.mask);
    }

    public static Term masked(Term term, long mask) {
        if ((term.mask & ~mask) == 0) {
            return term;
        } else if (term.is(Kind.CONSTANT) || (term.mask & mask) == 0) {
            return constant(term.mask & mask);
        } else if (term.isWithConstant(Kind.AND)) {
            return masked(term.left(), term.right().number() & mask);
        }
        Term simpler = withoutHiddenBits(term, mask);
        return simpler != null ? masked(simpler, mask) : node(Kind.AND, term, constant(mask), term.mask & mask);
    }

    /** A simpler term that agrees with {@code term} in the bits of {@code mask}, if there is one. */
    private static @Nullable Term withoutHiddenBits(Term term, long mask) {
        if (term.is(Kind.OR) && (term.left().mask & mask) == 0) {
            return term.right();
        } else if (term.is(Kind.OR) && (term.right().mask & mask) == 0) {
            return term.left();
        } else if (term.is(Kind.SIGN_EXTEND) && Bits.length(mask) <= term.number()) {
            return term.left();
        } else if (!term.is(Kind.ADD)) {
            return null;
        } else if (!term.isWithConstant(Kind.ADD)) {
            boolean nested = isWrappedSum(term.left(), mask) || isWrappedSum(term.right(), mask);
            return nested ? add(unwrappedSum(term.left(), mask), unwrappedSum(term.right(), mask)) : null;
        }
        // Carries only move upwards, so a sum's low bits need only the low bits of its operands.
        int bits = Bits.length(mask);
        Term base = term.base();
        Term inner = base.isWithConstant(Kind.AND) && (~base.right().number() & Bits.low(bits)) == 0
                ? base.left()
                : withoutHiddenBits(base, Bits.low(bits));
        long offset = Bits.signExtend(term.offset(), bits);
        return inner == null && offset == term.offset() ? null : plus(inner == null ? base : inner, offset);
    }

    /** Whether {@code term} is a sum of several variables, under a truncation that keeps every bit of {@code mask}. */
    private static boolean isWrappedSum(Term term, long mask) {
        return term.isWithConstant(Kind.AND)
                && (~term.right().number() & Bits.low(Bits.length(mask))) == 0
                && term.left().base().is(Kind.ADD);
    }

    private static Term unwrappedSum(Term term, long mask) {
        return isWrappedSum(term, mask) ? term.left() : term;
    }

    public static Term or(Term left, Term right) {
        if (left.is(Kind.CONSTANT) && !right.is(Kind.CONSTANT)) {
            return or(right, left);
        } else if (right.is(Kind.CONSTANT) && (left.is(Kind.CONSTANT) || (left.mask & ~right.mask) == 0)) {
            return constant(left.mask | right.mask);
        }
        return right.mask == 0 || left.equals(right) ? left : node(Kind.OR, left, right, left.mask | right.mask);
    }

    public static Term xor(Term left, Term right) {
        if (left.is(Kind.CONSTANT)) {
            return right.is(Kind.CONSTANT) ? constant(left.number() ^ right.number()) : xor(right, left);
        } else if (right.is(Kind.CONSTANT) && left.isWithConstant(Kind.XOR)) {
            return xor(left.left(), constant(left.right().number() ^ right.number()));
        } else if (left.equals(right)) {
            return ZERO;
        }
        return right.mask == 0 ? left : node(Kind.XOR, left, right, left.mask | right.mask);
    }

    public static Term shift(Kind op, Term value, Term count) {
        if (!count.is(Kind.CONSTANT)) {
            return node(op, value, count, op == Kind.SHIFT_RIGHT ? Bits.low(Bits.length(value.mask)) : -1);
        } else if (op == Kind.SHIFT_LEFT) {
            return times(value, Bits.apply(op, 1, count.number(), 0));
        }
        long mask = Bits.apply(op, value.mask, count.number(), 0);
        if (value.is(Kind.CONSTANT) || mask == 0) {
            return constant(mask);
        }
        return count.number() == 0 ? value : node(value.mask < 0 ? op : Kind.SHIFT_RIGHT, value, count, mask);
    }

    public static Term signExtend(Term term, int bits) {
        if (bits >= Long.SIZE || Bits.length(term.mask) < bits) {
            return term;
        }
        long mask = Bits.signExtend(term.mask, bits);
        return term.is(Kind.CONSTANT) ? constant(mask) : checked(new Term(Kind.SIGN_EXTEND, bits, term, null, mask));
    }

    public static Term compare(Kind op, Term left, Term right, int bits) {
        if (left.is(Kind.CONSTANT) && right.is(Kind.CONSTANT)) {
            return constant(Bits.apply(op, left.number(), right.number(), bits));
        } else if (op == Kind.EQUAL && left.mask == 1 && right.mask == 0) {
            return xor(left, ONE);
        }
        return checked(new Term(op, op == Kind.SIGNED_LESS ? bits : 0, left, right, 1));
    }

    private static Term node(Kind kind, Term left, Term right, long mask) {
        return checked(new Term(kind, 0, left, right, mask));
    }

    private static Term checked(Term term) {
        return term.depth > MAX_DEPTH ? unknown(term.mask) : term;
    }
}
