package org.landfall.values;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.OptionalLong;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Sorted;

/** A set of unsigned numbers: listed one by one, and widened to a strided interval when there are too many. */
public sealed interface ValueSet {
    /** The most members that are ever listed. */
    int LIMIT = 1 << 17;

    ValueSet EMPTY = new Listed(new long[0]);

    static ValueSet of(long value) {
        return new Strided(value, value, 1);
    }

    /** Reorders {@code values} while it works. */
    static ValueSet of(long[] values) {
        Listed listed = new Listed(Sorted.of(values));
        return values.length <= LIMIT ? listed : listed.hull();
    }

    /** A set that holds every number whose bits lie within {@code mask}. */
    static ValueSet ofMask(long mask) {
        return new Strided(0, mask, mask == 0 ? 1 : Long.lowestOneBit(mask));
    }

    /** The number of members, or {@code LIMIT + 1} if there are more than that. */
    int count();

    /** The members; only for a set that {@link #isSmall}. */
    long[] members();

    /** The smallest strided interval around the set, which must not be empty. */
    Strided hull();

    default boolean isSmall() {
        return count() <= LIMIT;
    }

    default boolean isEmpty() {
        return count() == 0;
    }

    default OptionalLong single() {
        return count() == 1 ? OptionalLong.of(hull().low()) : OptionalLong.empty();
    }

    /** Applies {@code function} to each member of a small set. */
    default ValueSet map(LongUnaryOperator function) {
        long[] values = members();
        for (int index = 0; index < values.length; index++) {
            values[index] = function.applyAsLong(values[index]);
        }
        return of(values);
    }

    default ValueSet union(ValueSet other) {
        if (isEmpty() || other.isEmpty()) {
            return isEmpty() ? other : this;
        }
        if (count() + other.count() <= Listed.UNION_LIMIT) {
            return new Listed(Sorted.union(members(), other.members()));
        }
        return hull().around(other.hull());
    }

    /** The numbers {@code low}, {@code low + stride} and so on up to {@code high}. */
    record Strided(long low, long high, long stride) implements ValueSet {
        @Override
        public int count() {
            long steps = Long.divideUnsigned(high - low, stride);
            return Bits.below(steps, LIMIT) ? (int) steps + 1 : LIMIT + 1;
        }

        @Override
        public long[] members() {
            long[] values = new long[count()];
            for (int index = 0; index < values.length; index++) {
                values[index] = low + index * stride;
            }
            return values;
        }

        @Override
        public Strided hull() {
            return this;
        }

        /** The stride, or 0 for a single number, which fits any stride. */
        long step() {
            return low == high ? 0 : stride;
        }

        Strided around(Strided other) {
            long least = Bits.below(low, other.low) ? low : other.low;
            long most = Bits.below(high, other.high) ? other.high : high;
            long distance = (low - least) + (other.low - least);
            return withStep(least, most, gcd(gcd(step(), other.step()), distance));
        }

        static Strided withStep(long low, long high, long step) {
            return new Strided(low, high, step == 0 ? 1 : step);
        }

        /** The members from {@code from} to {@code to}. */
        ValueSet clip(long from, long to) {
            if (Bits.below(to, low) || Bits.below(high, from)) {
                return EMPTY;
            }
            long last = Bits.below(to, high) ? to - Long.remainderUnsigned(to - low, stride) : high;
            if (Bits.below(last, from)) {
                return EMPTY;
            }
            long first = Bits.below(low, from) ? from + Long.remainderUnsigned(last - from, stride) : low;
            return new Strided(first, last, stride);
        }

        static long gcd(long left, long right) {
            long larger = left;
            long smaller = right;
            while (smaller != 0) {
                long rest = Long.remainderUnsigned(larger, smaller);
                larger = smaller;
                smaller = rest;
            }
            return larger;
        }
    }

    /** Numbers with no common shape, such as the entries of a table. */
    final class Listed implements ValueSet {
        /** Unions stay cheap by widening well before the limit. */
        private static final int UNION_LIMIT = 4096;

        private final long[] values;
        private @Nullable Strided hull;

        private Listed(long[] values) {
            this.values = values;
        }

        @Override
        public int count() {
            return values.length;
        }

        @Override
        public long[] members() {
            return values.clone();
        }

        @Override
        public Strided hull() {
            if (hull == null) {
                hull = enclosing();
            }
            return hull;
        }

        /** The members are sorted as signed numbers, so the negative ones are the largest. */
        private Strided enclosing() {
            int firstPositive = Sorted.floor(values, -1) + 1;
            long low = values[firstPositive % values.length];
            long high = values[(firstPositive + values.length - 1) % values.length];
            long step = 0;
            for (int index = 0; index < values.length && step != 1; index++) {
                step = Strided.gcd(values[index] - low, step);
            }
            return Strided.withStep(low, high, step);
        }

        ValueSet within(Spans allowed) {
            LongArrayList kept = new LongArrayList();
            for (long value : values) {
                if (allowed.contains(value)) {
                    kept.add(value);
                }
            }
            return new Listed(kept.toLongArray());
        }
    }
}
