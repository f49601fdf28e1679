package org.landfall.exceptions.symbolic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.landfall.values.Folding;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Evaluating the branches on numbers is the oracle: a path that some numbers take must never be refuted. */
class PathConditionTest {
    private static final List<Kind> COMPARISONS = List.of(Kind.EQUAL, Kind.UNSIGNED_LESS, Kind.SIGNED_LESS);
    private static final List<Term> VARIABLES =
            List.of(Terms.initial(0, 32), Terms.initial(1, 32), Terms.initial(2, 32));

    @Test
    void aPathThatIsTakenIsNeverRefuted() {
        Random random = new Random(15);
        int refuted = 0;
        for (int round = 0; round < 3000; round++) {
            UnaryOperator<Term> numbers =
                    binding(random.longs(VARIABLES.size(), 0, 8).toArray());
            PathCondition taken = PathCondition.TRUE;
            PathCondition other = PathCondition.TRUE;
            for (int step = 0; step < 12; step++) {
                Term condition = condition(random);
                taken = taken.assuming(condition, numbers.apply(condition).number() != 0);
                other = other.assuming(condition(random), random.nextBoolean());
                taken = random.nextInt(4) == 0 ? other.or(taken) : taken;
            }
            refuted += other.isFalse() ? 1 : 0;
            assertThat(PathCondition.TRUE.and(taken, numbers).isFalse())
                    .as("round %d", round)
                    .isFalse();
        }
        assertThat(refuted).as("random paths often contradict themselves").isGreaterThan(1000);
    }

    private static UnaryOperator<Term> binding(long[] values) {
        return term -> Folding.outsideLoads(
                term, part -> part.is(Kind.INITIAL) ? Terms.constant(values[(int) part.number()]) : part);
    }

    private static Term condition(Random random) {
        Term left = VARIABLES.get(random.nextInt(VARIABLES.size()));
        Term right = random.nextBoolean()
                ? Terms.constant(random.nextInt(8))
                : VARIABLES.get(random.nextInt(VARIABLES.size()));
        Term moved = right.is(Kind.CONSTANT) ? Terms.truncate(Terms.plus(left, -random.nextInt(3)), 32) : left;
        Term simple = Terms.compare(COMPARISONS.get(random.nextInt(COMPARISONS.size())), moved, right, 32);
        return switch (random.nextInt(6)) {
            case 0 -> Terms.or(simple, condition(random));
            case 1 -> Terms.and(simple, condition(random));
            default -> simple;
        };
    }
}
