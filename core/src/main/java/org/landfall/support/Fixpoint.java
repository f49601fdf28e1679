package org.landfall.support;

import java.util.BitSet;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The numbered nodes that a data-flow analysis must visit again. It sweeps them in a fixed order until none is left, so
 * an order that follows the flow lets most settle in one visit.
 */
public final class Fixpoint {
    private final int @Nullable [] order;
    private final int @Nullable [] positions;
    private final BitSet pending = new BitSet();

    /** Sweeps in ascending order, and starts with the first {@code count} nodes pending. */
    public Fixpoint(int count) {
        order = null;
        positions = null;
        pending.set(0, count);
    }

    /** Sweeps in {@code order}, which holds each number below its length, and starts with all pending. */
    public Fixpoint(int[] order) {
        this.order = order;
        positions = new int[order.length];
        for (int position = 0; position < order.length; position++) {
            positions[order[position]] = position;
        }
        pending.set(0, order.length);
    }

    public void add(int node) {
        pending.set(positions == null ? node : positions[node]);
    }

    public void run(IntConsumer visit) {
        while (!pending.isEmpty()) {
            for (int position = pending.nextSetBit(0); position >= 0; position = pending.nextSetBit(position + 1)) {
                Cancellation.check();
                pending.clear(position);
                visit.accept(order == null ? position : order[position]);
            }
        }
    }
}
