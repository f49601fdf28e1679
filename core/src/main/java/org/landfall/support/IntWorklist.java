package org.landfall.support;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;

/** A {@link Worklist} of numbers, such as those of blocks. */
public final class IntWorklist {
    private final IntPredicate mark;
    private final IntArrayList items = new IntArrayList();
    private int visited;

    /** For a search that visits few of many numbers. */
    public IntWorklist() {
        mark = new IntOpenHashSet()::add;
    }

    /** Takes only the numbers that are not in {@code seen}, and puts them there. */
    public IntWorklist(BitSet seen) {
        mark = DepthFirst.marking(seen);
    }

    public void add(int number) {
        if (mark.test(number)) {
            items.add(number);
        }
    }

    public void drain(IntConsumer visit) {
        drain(Integer.MAX_VALUE, visit);
    }

    /** Returns whether none is left. */
    public boolean drain(int budget, IntConsumer visit) {
        while (visited < Math.min(budget, items.size())) {
            visit.accept(items.getInt(visited++));
        }
        return visited == items.size();
    }

    /** Visits as {@link #drain} does, but only until {@code visit} returns false. Returns whether it never did. */
    public boolean allMatch(IntPredicate visit) {
        boolean holds = true;
        while (holds && visited < items.size()) {
            holds = visit.test(items.getInt(visited++));
        }
        return holds;
    }

    public IntArrayList items() {
        return items;
    }
}
