package org.landfall.values;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntPredicate;
import org.landfall.support.DepthFirst;

/** The blocks that a root reaches over chosen edges, in reverse postorder. */
final class BlockOrder {
    private final IntArrayList postorder = new IntArrayList();
    private final Int2IntOpenHashMap finished = new Int2IntOpenHashMap();

    BlockOrder(FlowGraph graph, int root, IntPredicate followed) {
        finished.defaultReturnValue(-1);
        DepthFirst.search(
                root,
                block -> graph.firstEdge(block + 1) - graph.firstEdge(block),
                (block, index) -> followed.test(graph.firstEdge(block) + index)
                        ? graph.edgeTarget(graph.firstEdge(block) + index)
                        : -1,
                block -> finished.put(block, 0) < 0,
                postorder);
        for (int index = 0; index < postorder.size(); index++) {
            finished.put(postorder.getInt(index), index);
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
