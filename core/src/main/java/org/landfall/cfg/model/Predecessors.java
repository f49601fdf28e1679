package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.landfall.ir.EdgeKind;

/** The edges into each block of a function. Those of one block are in descending order of their sources. */
public final class Predecessors {
    private final int[] first;

    /** Each edge as {@link FunctionCfg#edge} packs it, with its source in place of its target. */
    private final int[] edges;

    public Predecessors(FunctionCfg function) {
        int blocks = function.blockCount();
        first = new int[blocks + 1];
        edges = new int[function.firstEdge(blocks)];
        for (int edge = 0; edge < edges.length; edge++) {
            first[function.edgeTarget(edge)]++;
        }
        for (int block = 0; block < blocks; block++) {
            first[block + 1] += first[block];
        }
        for (int block = 0; block < blocks; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                edges[--first[function.edgeTarget(edge)]] = FunctionCfg.edge(function.edgeKind(edge), block);
            }
        }
    }

    public int count(int block) {
        return first[block + 1] - first[block];
    }

    public int source(int block, int index) {
        return FunctionCfg.blockOf(edges[first[block] + index]);
    }

    public EdgeKind kind(int block, int index) {
        return FunctionCfg.kindOf(edges[first[block] + index]);
    }

    /** The source of each edge into {@code block} that is not an unwind edge, in ascending order. */
    public IntArrayList ordinary(int block) {
        IntArrayList sources = new IntArrayList(count(block));
        for (int index = count(block) - 1; index >= 0; index--) {
            if (kind(block, index) != EdgeKind.UNWIND) {
                sources.add(source(block, index));
            }
        }
        return sources;
    }
}
