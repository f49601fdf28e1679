package org.landfall.calls;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.landfall.calls.Fact.Kind;

/** What a word may be: the alternatives of several paths, and the several types that the source gives one value. */
record Facts(List<Fact> list) {
    static final Facts NONE = new Facts(List.of());
    static final Facts UNKNOWN = new Facts(List.of(Fact.UNKNOWN));
    static final Facts DATA = new Facts(List.of(Fact.DATA));

    private static final int MAX_FACTS = 24;

    static Facts of(Fact fact) {
        return new Facts(List.of(fact));
    }

    static Facts of(List<Fact> facts) {
        return new Facts(facts.size() < 2 ? facts : facts.stream().distinct().toList());
    }

    boolean any(Predicate<Fact> test) {
        for (int index = 0; index < list.size(); index++) {
            if (test.test(list.get(index))) {
                return true;
            }
        }
        return false;
    }

    Facts only(Predicate<Fact> test) {
        return any(test.negate()) ? new Facts(list.stream().filter(test).toList()) : this;
    }

    boolean isVague() {
        return list.size() == 1 && list.get(0).isVague();
    }

    boolean isExactly(Kind kind) {
        return list.size() == 1 && list.get(0).kind() == kind && list.get(0).stride() == 0;
    }

    long offset() {
        return list.get(0).offset();
    }

    Facts with(Fact fact) {
        if (list.contains(fact)) {
            return this;
        }
        List<Fact> more = new ArrayList<>(list);
        more.add(fact);
        return new Facts(more);
    }

    /** This very object if {@code other} adds nothing. A fact for which there is no room goes to {@code lost}. */
    Facts join(Facts other, Consumer<Fact> lost) {
        Facts joined = this;
        for (int index = 0; index < other.list.size(); index++) {
            Fact fact = other.list.get(index);
            if (!joined.covers(fact)) {
                joined = joined.widened(fact, lost);
            }
        }
        return joined;
    }

    private boolean covers(Fact fact) {
        for (int index = 0; index < list.size(); index++) {
            // Once a value may be anything, its being some number or datum besides tells nothing.
            Fact own = list.get(index);
            if (own.covers(fact)
                    || (own.kind() == Kind.UNKNOWN && (fact.kind() == Kind.DATA || fact.kind() == Kind.NUMBER))) {
                return true;
            }
        }
        return false;
    }

    private Facts widened(Fact fact, Consumer<Fact> lost) {
        for (int index = 0; index < list.size(); index++) {
            Fact earlier = list.get(index);
            if (earlier.hasSameBase(fact) && isStepOfLoop(earlier, fact)) {
                List<Fact> merged = new ArrayList<>(list);
                merged.set(
                        index, earlier.plus(0, fact.offset() - earlier.offset()).plus(0, fact.stride()));
                return new Facts(merged);
            }
        }
        if (list.size() < MAX_FACTS) {
            return with(fact);
        }
        lost.accept(fact);
        return with(Fact.UNKNOWN);
    }

    /** Two addresses may be those of two fields. A whole object's distance, or three evenly spaced, make an array. */
    private boolean isStepOfLoop(Fact earlier, Fact later) {
        long distance = later.offset() - earlier.offset();
        if (!later.isPointer()) {
            return later.kind() == Kind.NUMBER;
        }
        long size = later.kind() == Kind.VIEW ? later.type().size() : 0;
        return distance == 0
                || (size > 0 && distance % size == 0)
                || (distance % 2 == 0 && list.contains(earlier.plus(distance / 2, 0)));
    }
}
