package org.landfall.values;

import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;

/** The blocks of one function, as the interpreter needs them. The edges of a block have consecutive numbers. */
public interface FlowGraph {
    int blockCount();

    long start(int block);

    long end(int block);

    /** How the block's last instruction leaves it. */
    FlowKind flow(int block);

    /** The number of the block's first edge; for {@code blockCount()}, the number of edges. */
    int firstEdge(int block);

    int edgeTarget(int edge);

    EdgeKind edgeKind(int edge);
}
