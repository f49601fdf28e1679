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

    public static List<Type.Base> basesOf(Type type) {
        return type.shape() instanceof Type.ClassType shape ? shape.bases() : List.of();
    }

    /** The class itself and its known bases. */
    public List<Type> types() {
        return all;
    }

    /** Whether the descriptor of every base was read. */
    public boolean isComplete() {
        return !incomplete;
    }

    /** Whether {@code test} holds for the class itself or one of its known bases. */
    boolean anyMatch(Predicate<Type> test) {
        return all.stream().anyMatch(test);
    }

    /**
     * Whether one public base, and no other, is {@code wanted}. A base that was not read may hide one, or a second
     * copy.
     *
     * @param ifAmbiguous the answer where there are several copies, and one of them is public
     */
    Match convertsTo(Predicate<Type> wanted, Match ifAmbiguous) {
        if (!anyMatch(wanted)) {
            return incomplete ? Match.MAYBE : Match.NO;
        }
        boolean isPublic = through(Type.Base::isPublic).stream().anyMatch(wanted);
        if (copiesOf(wanted) > 1) {
            return isPublic ? ifAmbiguous : Match.NO;
        }
        return anyMatch(type -> type.shape() instanceof Type.Opaque && !wanted.test(type))
                ? Match.MAYBE
                : Match.of(isPublic);
    }

    /** Each virtual base exists once; below it, each path through ordinary bases is a copy. Exact up to 2. */
    private int copiesOf(Predicate<Type> wanted) {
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
        return all.stream()
                .filter(wanted)
                .mapToInt(type -> copies.getOrDefault(type, 0))
                .sum();
    }
}
