package org.landfall.support;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A queue that takes each item once. Draining it while adding each item's successors is a breadth-first search. */
public final class Worklist<T> {
    private final Set<T> seen = new HashSet<>();
    private final List<T> items = new ArrayList<>();
    private int visited;

    /** All that {@code starts} lead to, themselves first. {@code successors} passes on the successors of an item. */
    public static <T> List<T> reach(Collection<T> starts, BiConsumer<T, Consumer<T>> successors) {
        Worklist<T> worklist = new Worklist<>();
        Consumer<T> add = worklist::add;
        starts.forEach(add);
        worklist.drain(item -> successors.accept(item, add));
        return worklist.items;
    }

    public void add(T item) {
        if (seen.add(item)) {
            items.add(item);
        }
    }

    /** Visits each item that is waiting, and each that is added meanwhile. */
    public void drain(Consumer<T> visit) {
        drain(Integer.MAX_VALUE, visit);
    }

    /** The same, until {@code budget} items have been visited in all. Returns whether none is left. */
    public boolean drain(int budget, Consumer<T> visit) {
        while (visited < Math.min(budget, items.size())) {
            visit.accept(items.get(visited++));
        }
        return visited == items.size();
    }

    /** Every item so far, in the order in which they were added. */
    public List<T> items() {
        return items;
    }
}
