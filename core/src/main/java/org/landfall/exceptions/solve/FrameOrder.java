package org.landfall.exceptions.solve;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.landfall.exceptions.graph.Frame;
import org.landfall.support.Cancellation;

/** The frames that a fixpoint still has to visit. It sweeps them in an order that lets most settle in one visit. */
public final class FrameOrder {
    private final Frame[] order;
    private final int[] positions;
    private final BitSet pending = new BitSet();

    /** Starts with every frame pending. */
    FrameOrder(Frame[] calleesFirst, boolean reversed) {
        order = new Frame[calleesFirst.length];
        positions = new int[order.length];
        for (int position = 0; position < order.length; position++) {
            order[position] = calleesFirst[reversed ? order.length - 1 - position : position];
            positions[order[position].id()] = position;
        }
        pending.set(0, order.length);
    }

    void add(Frame frame) {
        pending.set(positions[frame.id()]);
    }

    void run(Consumer<Frame> visit) {
        while (!pending.isEmpty()) {
            for (int position = pending.nextSetBit(0); position >= 0; position = pending.nextSetBit(position + 1)) {
                Cancellation.check();
                pending.clear(position);
                visit.accept(order[position]);
            }
        }
    }

    /** The reverse postorder of a search along the edges from callees to callers. */
    public static Frame[] calleesFirst(List<Frame> frames) {
        Frame[] order = new Frame[frames.size()];
        int free = order.length;
        int[] nextCaller = new int[order.length];
        BitSet seen = new BitSet();
        IntArrayList stack = new IntArrayList();
        for (int start = seen.nextClearBit(0); start < order.length; start = seen.nextClearBit(start)) {
            seen.set(start);
            stack.add(start);
            while (!stack.isEmpty()) {
                Frame frame = frames.get(stack.topInt());
                if (nextCaller[frame.id()] == frame.callers().size()) {
                    order[--free] = frames.get(stack.popInt());
                    continue;
                }
                int caller =
                        frame.callers().get(nextCaller[frame.id()]++).frame().id();
                if (!seen.get(caller)) {
                    seen.set(caller);
                    stack.add(caller);
                }
            }
        }
        return order;
    }
}
