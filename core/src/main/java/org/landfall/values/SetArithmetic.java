package org.landfall.values;

import org.landfall.values.Spans.Span;
import org.landfall.values.Term.Kind;
import org.landfall.values.ValueSet.Listed;
import org.landfall.values.ValueSet.Strided;

/** Abstract operators on value sets. Each result over-approximates the concrete ones. */
final class SetArithmetic {
    private static final ValueSet ANY = ValueSet.ofMask(-1);

    /** Up to this many pairs are tried one by one; beyond it, interval rules take over where there are any. */
    private static final int PAIR_LIMIT = 4096;

    private SetArithmetic() {}

    static ValueSet within(ValueSet set, Spans allowed) {
        if (set instanceof Listed listed) {
            return listed.within(allowed);
        }
        ValueSet kept = ValueSet.EMPTY;
        for (Span span : allowed.list()) {
            kept = kept.union(set.hull().clip(span.low(), span.high()));
        }
        return kept;
    }

    static ValueSet apply(Kind op, ValueSet left, ValueSet right) {
        long pairs = (long) left.count() * right.count();
        if (pairs > 1 && left instanceof Strided && right.count() == 1) {
            ValueSet moved = byIntervals(op, left, right);
            if (moved.count() <= left.count() && (op != Kind.AND || moved.count() == left.count())) {
                return moved;
            }
        }
        if (pairs <= PAIR_LIMIT || (left instanceof Listed && pairs <= ValueSet.LIMIT)) {
            return pairs == 0 ? ValueSet.EMPTY : pairwise(op, left, right);
        }
        return byIntervals(op, left, right);
    }

    private static ValueSet byIntervals(Kind op, ValueSet left, ValueSet right) {
        Strided first = left.hull();
        Strided second = right.hull();
        boolean byConstant = right.count() == 1;
        return switch (op) {
            case ADD -> add(first, second);
            case MULTIPLY -> byConstant ? times(first, second.low()) : ANY;
            case AND -> byConstant ? masked(first, second.low()) : ANY;
            case SHIFT_RIGHT -> byConstant ? shiftRight(first, second.low()) : new Strided(0, first.high(), 1);
            default -> ANY;
        };
    }

    private static ValueSet pairwise(Kind op, ValueSet left, ValueSet right) {
        long[] others = right.members();
        long[] results = new long[left.count() * others.length];
        int count = 0;
        for (long value : left.members()) {
            for (long other : others) {
                results[count++] = Bits.apply(op, value, other, 0);
            }
        }
        return ValueSet.of(results);
    }

    /** An interval stays one when both of its ends wrap around, or neither does. */
    private static ValueSet add(Strided left, Strided right) {
        long low = left.low() + right.low();
        long high = left.high() + right.high();
        if (Bits.below(low, left.low()) != Bits.below(high, left.high())) {
            return ANY;
        }
        return Strided.withStep(low, high, Strided.gcd(left.step(), right.step()));
    }

    private static ValueSet times(Strided set, long factor) {
        if (factor == 0 || Bits.length(set.high()) + Bits.length(factor) > Long.SIZE) {
            return ANY;
        }
        return Strided.withStep(set.low() * factor, set.high() * factor, set.step() * factor);
    }

    private static ValueSet masked(Strided set, long mask) {
        if (Bits.isLow(mask) && (set.low() & ~mask) == (set.high() & ~mask)) {
            return new Strided(set.low() & mask, set.high() & mask, set.stride());
        }
        return ValueSet.ofMask(mask).hull().clip(0, set.high());
    }

    private static ValueSet shiftRight(Strided set, long count) {
        long low = Bits.apply(Kind.SHIFT_RIGHT, set.low(), count, 0);
        return new Strided(low, Bits.apply(Kind.SHIFT_RIGHT, set.high(), count, 0), 1);
    }

    static ValueSet signExtend(ValueSet set, int bits) {
        if (set.isEmpty() || Bits.length(set.hull().high()) < bits) {
            return set;
        }
        return set.isSmall() ? set.map(value -> Bits.signExtend(value, bits)) : ANY;
    }
}
