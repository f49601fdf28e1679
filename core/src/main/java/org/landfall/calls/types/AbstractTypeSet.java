package org.landfall.calls.types;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.landfall.calls.types.AbstractType.Kind;

/** What a word may be: the alternatives of several paths, and the several types that the source gives one value. */
public record AbstractTypeSet(List<AbstractType> list) {
    public static final AbstractTypeSet NONE = new AbstractTypeSet(List.of());
    public static final AbstractTypeSet UNKNOWN = new AbstractTypeSet(List.of(AbstractType.UNKNOWN));
    public static final AbstractTypeSet DATA = new AbstractTypeSet(List.of(AbstractType.DATA));

    private static final int MAX_FACTS = 24;

    public static AbstractTypeSet of(AbstractType option) {
        return new AbstractTypeSet(List.of(option));
    }

    public static AbstractTypeSet of(List<AbstractType> options) {
        return new AbstractTypeSet(
                options.size() < 2 ? options : options.stream().distinct().toList());
    }

    public boolean any(Predicate<AbstractType> test) {
        for (int index = 0; index < list.size(); index++) {
            if (test.test(list.get(index))) {
                return true;
            }
        }
        return false;
    }

    public AbstractTypeSet only(Predicate<AbstractType> test) {
        return any(test.negate())
                ? new AbstractTypeSet(list.stream().filter(test).toList())
                : this;
    }

    public boolean isVague() {
        return list.size() == 1 && list.get(0).isVague();
    }

    public boolean isExactly(Kind kind) {
        return list.size() == 1 && list.get(0).kind() == kind && list.get(0).stride() == 0;
    }

    public long offset() {
        return list.get(0).offset();
    }

    public AbstractTypeSet with(AbstractType option) {
        if (list.contains(option)) {
            return this;
        }
        List<AbstractType> more = new ArrayList<>(list);
        more.add(option);
        return new AbstractTypeSet(more);
    }

    /**
     * This very object if {@code other} adds nothing. An alternative for which there is no room goes to {@code lost}.
     */
    public AbstractTypeSet join(AbstractTypeSet other, Consumer<AbstractType> lost) {
        AbstractTypeSet joined = this;
        for (int index = 0; index < other.list.size(); index++) {
            AbstractType option = other.list.get(index);
            if (!joined.covers(option)) {
                joined = joined.widened(option, lost);
            }
        }
        return joined;
    }

    private boolean covers(AbstractType option) {
        for (int index = 0; index < list.size(); index++) {
            // Once a value may be anything, its being some number or datum besides tells nothing.
            AbstractType own = list.get(index);
            if (own.covers(option)
                    || (own.kind() == Kind.UNKNOWN && (option.kind() == Kind.DATA || option.kind() == Kind.NUMBER))) {
                return true;
            }
        }
        return false;
    }

    private AbstractTypeSet widened(AbstractType option, Consumer<AbstractType> lost) {
        for (int index = 0; index < list.size(); index++) {
            AbstractType earlier = list.get(index);
            if (earlier.hasSameBase(option) && isStepOfLoop(earlier, option)) {
                List<AbstractType> merged = new ArrayList<>(list);
                merged.set(
                        index,
                        earlier.plus(0, option.offset() - earlier.offset()).plus(0, option.stride()));
                return new AbstractTypeSet(merged);
            }
        }
        if (list.size() < MAX_FACTS) {
            return with(option);
        }
        lost.accept(option);
        return with(AbstractType.UNKNOWN);
    }

    /** Two addresses may be those of two fields. A whole object's distance, or three evenly spaced, make an array. */
    private boolean isStepOfLoop(AbstractType earlier, AbstractType later) {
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
