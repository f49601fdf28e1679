package org.landfall.support;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/** Depth-first search over numbered nodes, without recursion. */
public final class DepthFirst {
    private DepthFirst() {}

    /**
     * Appends {@code root} and what it leads to to {@code postorder}.
     *
     * @param degree how many successors a node has
     * @param successor given a node and an index among its successors: that successor, or -1 to leave it out
     * @param mark marks a node, and returns whether it is new
     */
    public static void search(
            int root, IntUnaryOperator degree, IntBinaryOperator successor, IntPredicate mark, IntArrayList postorder) {
        IntArrayList path = mark.test(root) ? IntArrayList.of(root) : IntArrayList.of();
        IntArrayList indices = IntArrayList.of(0);
        while (!path.isEmpty()) {
            int index = indices.popInt();
            if (index == degree.applyAsInt(path.topInt())) {
                postorder.add(path.popInt());
                continue;
            }
            indices.add(index + 1);
            int next = successor.applyAsInt(path.topInt(), index);
            if (next >= 0 && mark.test(next)) {
                path.add(next);
                indices.add(0);
            }
        }
    }

    /** Marks nodes in {@code seen}. */
    public static IntPredicate marking(BitSet seen) {
        return node -> {
            boolean isNew = !seen.get(node);
            seen.set(node);
            return isNew;
        };
    }
}
