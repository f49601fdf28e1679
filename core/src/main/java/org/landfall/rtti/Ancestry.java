package org.landfall.rtti;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.landfall.support.Worklist;

/** The bases of one class, direct and indirect. */
public final class Ancestry {
    private final Type derived;
    private final List<Type> all;
    private final boolean incomplete;

    public Ancestry(Type derived) {
        this.derived = derived;
        all = through(base -> true);
        incomplete = anyMatch(type -> type.shape() instanceof Type.Opaque);
    }

    /** The class itself, and the bases that it reaches through {@code followed} ones. */
    private List<Type> through(Predicate<Type.Base> followed) {
        return Worklist.reach(List.of(derived), (type, next) -> {
            for (Type.Base base : basesOf(type)) {
                if (followed.test(base)) {
                    next.accept(base.type());
                }
            }
        });
    }

    private static List<Type.Base> basesOf(Type type) {
        return type.shape() instanceof Type.ClassType shape ? shape.bases() : List.of();
    }

    /** The class itself and its known bases. */
    public List<Type> types() {
        return all;
    }

    /** Whether the descriptor of every base was read. */
    boolean isComplete() {
        return !incomplete;
    }

    /** Whether {@code test} holds for the class itself or one of its known bases. */
    boolean anyMatch(Predicate<Type> test) {
        return all.stream().anyMatch(test);
    }

    /** Whether {@code base} is an unambiguous public base. A base that was not read may hide it, or a second copy. */
    Match convertsTo(Type base) {
        if (!all.contains(base)) {
            return incomplete ? Match.MAYBE : Match.NO;
        } else if (copiesOf(base) > 1) {
            return Match.NO;
        }
        boolean hidden = all.stream().anyMatch(type -> type.shape() instanceof Type.Opaque && !type.equals(base));
        return hidden ? Match.MAYBE : Match.of(through(Type.Base::isPublic).contains(base));
    }

    /** Each virtual base exists once; below it, each path through ordinary bases is a copy. Counts up to 2. */
    private int copiesOf(Type base) {
        Map<Type, Integer> copies = new HashMap<>();
        Deque<Type> arrivals = new ArrayDeque<>(List.of(derived));
        all.stream()
                .flatMap(type -> basesOf(type).stream())
                .filter(Type.Base::isVirtual)
                .map(Type.Base::type)
                .distinct()
                .forEach(arrivals::add);
        while (!arrivals.isEmpty()) {
            Type next = arrivals.poll();
            if (copies.merge(next, 1, Integer::sum) <= 2) {
                basesOf(next).stream().filter(each -> !each.isVirtual()).forEach(each -> arrivals.add(each.type()));
            }
        }
        return copies.getOrDefault(base, 0);
    }
}
