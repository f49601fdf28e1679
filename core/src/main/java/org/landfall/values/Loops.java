package org.landfall.values;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Finds the loop headers of a region, and whether the region is reducible. */
final class Loops {
    private Loops() {}

    /** A loop for each position in {@code order} that is the target of a back edge. */
    static @Nullable Loop[] find(FlowGraph graph, BlockOrder order, IntPredicate followed) {
        @Nullable Loop[] loops = new Loop[order.size()];
        IntArrayList forward = new IntArrayList();
        IntArrayList backward = new IntArrayList();
        for (int from = 0; from < order.size(); from++) {
            int block = order.blockAt(from);
            for (int edge = graph.firstEdge(block); edge < graph.firstEdge(block + 1); edge++) {
                if (followed.test(edge)) {
                    int to = order.positionOf(graph.edgeTarget(edge));
                    IntArrayList edges = to > from ? forward : backward;
                    edges.add(from);
                    edges.add(to);
                }
            }
        }
        int[] dominators = backward.isEmpty() ? new int[0] : dominators(order.size(), forward);
        boolean reducible = true;
        for (int index = 0; index < backward.size(); index += 2) {
            int header = backward.getInt(index + 1);
            reducible = reducible && commonDominator(dominators, backward.getInt(index), header) == header;
        }
        for (int index = 0; index < backward.size(); index += 2) {
            loops[backward.getInt(index + 1)] = new Loop(!reducible);
        }
        return loops;
    }

    /** Forward edges come sorted by their source, so one sweep settles each immediate dominator before it is used. */
    private static int[] dominators(int size, IntArrayList forward) {
        int[] dominators = new int[size];
        Arrays.fill(dominators, -1);
        for (int index = 0; index < forward.size(); index += 2) {
            int from = forward.getInt(index);
            int to = forward.getInt(index + 1);
            dominators[to] = dominators[to] < 0 ? from : commonDominator(dominators, from, dominators[to]);
        }
        return dominators;
    }

    private static int commonDominator(int[] dominators, int first, int second) {
        int left = first;
        int right = second;
        while (left != right) {
            if (left > right) {
                left = dominators[left];
            } else {
                right = dominators[right];
            }
        }
        return left;
    }
}
