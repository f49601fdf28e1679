package org.landfall.cfg.model;

/** The edges into each block of a function. Those of one block have consecutive numbers. */
public final class Predecessors {
    private final int[] first;
    private final int[] sources;

    public Predecessors(FunctionCfg function) {
        int blocks = function.blockCount();
        first = new int[blocks + 1];
        sources = new int[function.firstEdge(blocks)];
        for (int edge = 0; edge < sources.length; edge++) {
            first[function.edgeTarget(edge)]++;
        }
        for (int block = 0; block < blocks; block++) {
            first[block + 1] += first[block];
        }
        for (int block = 0; block < blocks; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                sources[--first[function.edgeTarget(edge)]] = block;
            }
        }
    }

    /** The number of the first edge into {@code block}; for the block count, the number of edges. */
    public int first(int block) {
        return first[block];
    }

    public int source(int edge) {
        return sources[edge];
    }
}
