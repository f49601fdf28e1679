package org.landfall.values;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntPredicate;

/** The blocks that a root reaches over chosen edges, in reverse postorder. */
final class BlockOrder {
    private final IntArrayList postorder = new IntArrayList();
    private final Int2IntOpenHashMap finished = new Int2IntOpenHashMap();

    BlockOrder(FlowGraph graph, int root, IntPredicate followed) {
        finished.defaultReturnValue(-1);
        finished.put(root, -1);
        IntArrayList blocks = IntArrayList.of(root);
        IntArrayList edges = IntArrayList.of(graph.firstEdge(root));
        while (!blocks.isEmpty()) {
            int edge = edges.popInt();
            if (edge == graph.firstEdge(blocks.topInt() + 1)) {
                finished.put(blocks.topInt(), postorder.size());
                postorder.add(blocks.popInt());
                continue;
            }
            edges.add(edge + 1);
            int target = graph.edgeTarget(edge);
            if (followed.test(edge) && !finished.containsKey(target)) {
                finished.put(target, -1);
                blocks.add(target);
                edges.add(graph.firstEdge(target));
            }
        }
    }

    int size() {
        return postorder.size();
    }

    int blockAt(int position) {
        return postorder.getInt(size() - 1 - position);
    }

    /** The block's place in the order, or -1 if the root does not reach it. */
    int positionOf(int block) {
        int index = finished.get(block);
        return index < 0 ? -1 : size() - 1 - index;
    }
}
