package org.landfall.lift.function;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;

/** A block with its incoming edges, and the phis that merge their slot values. */
final class Join {
    private record Edge(BasicBlock from, SlotValues slots) {}

    final BasicBlock block;
    private final Body body;
    private final List<Edge> edges = new ArrayList<>();
    private SlotValues merged = new SlotValues();
    private long phis;
    private boolean open;

    Join(Body body, BasicBlock block) {
        this.body = body;
        this.block = block;
    }

    /** Records an edge, and returns the operand that names this block. {@code slots} must not change afterwards. */
    String from(BasicBlock source, SlotValues slots) {
        edges.add(new Edge(source, slots));
        return block.label();
    }

    boolean isOpen() {
        return open;
    }

    /** The slot values on entry. If more edges are to come, as at a loop header, every live slot needs a phi. */
    SlotValues open(long live, boolean moreEdges) {
        open = true;
        merged = new SlotValues();
        for (int slot : Slots.members(live)) {
            LlvmValue first = edges.get(0).slots().get(slot);
            if (!moreEdges
                    && edges.stream().allMatch(edge -> edge.slots().get(slot).equals(first))) {
                merged.set(slot, first);
            } else {
                merged.set(slot, LlvmValue.named(Slots.type(slot), body.newName()));
                phis |= Slots.bit(slot);
            }
        }
        return merged.copy();
    }

    /** Writes the phis, once every edge is known. */
    void close() {
        for (int slot : Slots.members(phis)) {
            StringJoiner incoming = new StringJoiner(", ");
            for (Edge edge : edges) {
                incoming.add(edge.from().incoming(edge.slots().get(slot), Slots.type(slot)));
            }
            block.addPhi(merged.get(slot), incoming.toString());
        }
    }
}
