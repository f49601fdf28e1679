package org.landfall.rtti;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The bases of one class, direct and indirect. */
public final class Ancestry {
    private final Type derived;
    private final Set<Type> all = new HashSet<>();
    private final Set<Type> virtual = new HashSet<>();
    private boolean incomplete;

    public Ancestry(Type derived) {
        this.derived = derived;
        Deque<Type> pending = new ArrayDeque<>(List.of(derived));
        all.add(derived);
        while (!pending.isEmpty()) {
            Type next = pending.poll();
            incomplete |= next.shape() instanceof Type.Opaque;
            for (Type.Base base : basesOf(next)) {
                if (base.isVirtual()) {
                    virtual.add(base.type());
                }
                if (all.add(base.type())) {
                    pending.add(base.type());
                }
            }
        }
    }

    private static List<Type.Base> basesOf(Type type) {
        return type.shape() instanceof Type.ClassType shape ? shape.bases() : List.of();
    }

    /** The class itself and its known bases. */
    Set<Type> types() {
        return all;
    }

    /** Whether the descriptor of every base was read. */
    boolean isComplete() {
        return !incomplete;
    }

    /** Whether {@code type} is the class itself or one of its known bases. */
    public boolean includes(Type type) {
        return all.contains(type);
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
        return hidden ? Match.MAYBE : Match.of(isPublic(base));
    }

    /** Each virtual base exists once; below it, each path through ordinary bases is a copy. Counts up to 2. */
    private int copiesOf(Type base) {
        Map<Type, Integer> copies = new HashMap<>();
        Deque<Type> arrivals = new ArrayDeque<>(virtual);
        arrivals.add(derived);
        while (!arrivals.isEmpty()) {
            Type next = arrivals.poll();
            if (copies.merge(next, 1, Integer::sum) <= 2) {
                basesOf(next).stream().filter(each -> !each.isVirtual()).forEach(each -> arrivals.add(each.type()));
            }
        }
        return copies.getOrDefault(base, 0);
    }

    private boolean isPublic(Type wanted) {
        Set<Type> reached = new HashSet<>(Set.of(derived));
        Deque<Type> pending = new ArrayDeque<>(reached);
        while (!pending.isEmpty()) {
            for (Type.Base base : basesOf(pending.poll())) {
                if (base.isPublic() && reached.add(base.type())) {
                    pending.add(base.type());
                }
            }
        }
        return reached.contains(wanted);
    }
}
