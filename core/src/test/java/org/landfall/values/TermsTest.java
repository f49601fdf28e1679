package org.landfall.values;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.landfall.values.Evaluator.Sight;
import org.landfall.values.Term.Kind;

/** Random expressions, computed both as terms and with Java's own arithmetic. */
class TermsTest {
    private static final int ROUNDS = 30_000;
    private static final int[] WIDTHS = {8, 16, 32, 64};
    private static final ConstantMemory NO_MEMORY = new ConstantMemory() {
        @Override
        public OptionalLong read(long address, int size) {
            return OptionalLong.empty();
        }

        @Override
        public boolean littleEndian() {
            return true;
        }
    };

    private record Both(Term term, long value) {}

    private final Random random = new Random(1);
    private final Term[] variables = {Terms.initial(0, 64), Terms.initial(1, 64)};
    private final long[] values = new long[2];

    @Test
    void theNormalFormKeepsEveryValueAndItsMaskHoldsIt() {
        for (int round = 0; round < ROUNDS; round++) {
            chooseValues();
            Both both = expression(4);
            Term folded = Folding.outsideLoads(
                    both.term(), part -> part.is(Kind.INITIAL) ? Terms.constant(values[(int) part.number()]) : part);
            if (folded.is(Kind.CONSTANT)) {
                assertThat(folded.number()).as("%s", both.term()).isEqualTo(both.value());
            }
            assertThat(both.value() & ~both.term().mask).as("%s", both.term()).isZero();
        }
    }

    @Test
    void valueSetsHoldTheRealValueUnderTrueFacts() {
        int narrowed = 0;
        for (int round = 0; round < ROUNDS; round++) {
            chooseValues();
            PathConstraints constraints = assumeSomething(assumeSomething(assumeSomething(PathConstraints.NONE)));
            Both both = expression(3);
            ValueSet set = Evaluator.values(both.term(), constraints, NO_MEMORY, Sight.DEEP);
            assertThat(SetArithmetic.within(set, Spans.between(both.value(), both.value()))
                            .count())
                    .as("%s in round %d", both.term(), round)
                    .isEqualTo(1);
            narrowed += set.count()
                            < Evaluator.values(both.term(), PathConstraints.NONE, NO_MEMORY, Sight.DEEP)
                                    .count()
                    ? 1
                    : 0;
        }
        assertThat(narrowed).isGreaterThan(ROUNDS / 100);
    }

    private PathConstraints assumeSomething(PathConstraints constraints) {
        int bits = width();
        Both subject = truncated(expression(1), bits);
        Both bound =
                truncated(constant(random.nextBoolean() ? subject.value() + random.nextInt(9) - 4 : number()), bits);
        Both left = random.nextBoolean() ? subject : bound;
        Both right = left.equals(subject) ? bound : subject;
        int shift = Long.SIZE - bits;
        Term equal = Terms.compare(Kind.EQUAL, left.term(), right.term(), bits);
        Term below = Terms.compare(Kind.UNSIGNED_LESS, left.term(), right.term(), bits);
        return switch (random.nextInt(4)) {
            case 0 -> constraints.assuming(equal, left.value() == right.value());
            case 1 -> constraints.assuming(below, Long.compareUnsigned(left.value(), right.value()) < 0);
            case 2 ->
                constraints.assuming(Terms.or(below, equal), Long.compareUnsigned(left.value(), right.value()) <= 0);
            default ->
                constraints.assuming(
                        Terms.compare(Kind.SIGNED_LESS, left.term(), right.term(), bits),
                        left.value() << shift < right.value() << shift);
        };
    }

    private Both expression(int depth) {
        if (depth == 0) {
            int variable = random.nextInt(2);
            return new Both(variables[variable], values[variable]);
        }
        Both left = expression(random.nextInt(depth));
        Both right = random.nextInt(3) > 0 ? constant(number()) : expression(depth - 1);
        int count = random.nextInt(64);
        int bits = width();
        return switch (random.nextInt(12)) {
            case 0, 1 -> new Both(Terms.add(left.term(), right.term()), left.value() + right.value());
            case 2 -> new Both(Terms.subtract(left.term(), right.term()), left.value() - right.value());
            case 3 -> new Both(Terms.multiply(left.term(), right.term()), left.value() * right.value());
            case 4 -> new Both(Terms.and(left.term(), right.term()), left.value() & right.value());
            case 5 -> new Both(Terms.or(left.term(), right.term()), left.value() | right.value());
            case 6 -> new Both(Terms.xor(left.term(), right.term()), left.value() ^ right.value());
            case 7 ->
                new Both(Terms.shift(Kind.SHIFT_RIGHT, left.term(), Terms.constant(count)), left.value() >>> count);
            case 8 ->
                new Both(
                        Terms.shift(Kind.SIGNED_SHIFT_RIGHT, left.term(), Terms.constant(count)),
                        left.value() >> count);
            case 9 ->
                new Both(
                        Terms.signExtend(Terms.truncate(left.term(), bits), bits),
                        left.value() << (Long.SIZE - bits) >> (Long.SIZE - bits));
            default -> truncated(expression(depth - 1), bits);
        };
    }

    private static Both truncated(Both both, int bits) {
        return new Both(Terms.truncate(both.term(), bits), both.value() << (Long.SIZE - bits) >>> (Long.SIZE - bits));
    }

    private static Both constant(long value) {
        return new Both(Terms.constant(value), value);
    }

    private void chooseValues() {
        values[0] = number();
        values[1] = number();
    }

    private int width() {
        return WIDTHS[random.nextInt(WIDTHS.length)];
    }

    /** Mostly near the edges where arithmetic wraps. */
    private long number() {
        return switch (random.nextInt(4)) {
            case 0 -> random.nextLong();
            case 1 -> (1L << (width() - random.nextInt(2))) + random.nextInt(7) - 3;
            default -> random.nextInt(40) - 10;
        };
    }
}
