package org.landfall.lift.plan;

import java.util.Arrays;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/**
 * A block's transfer function for liveness, as masks of the slots on entry.
 *
 * @param required the slots that its side effects depend on
 * @param saved the callee-saved registers that it stores on the stack unchanged, which does not count as a use
 * @param sources for each written slot in order, the slots that its final value depends on
 */
record Dependencies(long required, long saved, long written, long[] sources) {
    static Dependencies of(BlockCode code) {
        Ops ops = code.ops;
        long[] ofValue = new long[ops.size()];
        long[] ofSlot = new long[Slots.COUNT];
        Arrays.setAll(ofSlot, Slots::bit);
        long required = 0;
        long saved = 0;
        long written = 0;
        for (int index = 0; index < ops.size(); index++) {
            int read = Slots.readBy(ops, index);
            ofValue[index] = read < 0 ? 0 : ofSlot[read];
            for (int position = 0; position < ops.op(index).operands(); position++) {
                ofValue[index] |= ofValue[ops.operand(index, position)];
            }
            int slot = Slots.writtenBy(ops, index);
            if (slot >= 0) {
                ofSlot[slot] = ofValue[index];
                written |= Slots.bit(slot);
            } else if (code.isRequired(index)) {
                long save = savedBy(ops, index, ofValue) & ~written;
                saved |= save;
                required |= ofValue[index] & ~save;
            }
        }
        long[] sources = Arrays.stream(Slots.members(written))
                .mapToLong(slot -> ofSlot[slot])
                .toArray();
        return new Dependencies(required, saved, written, sources);
    }

    private static long savedBy(Ops ops, int index, long[] ofValue) {
        if (ops.op(index) != Op.STORE || ofValue[ops.operand(index, 0)] != Slots.bit(Slots.STACK)) {
            return 0;
        }
        int register = Slots.readBy(ops, ops.operand(index, 1));
        return register < 0 ? 0 : Slots.bit(register) & Slots.CALLEE_SAVED;
    }

    /** The same block, when the registers in {@code changed} may no longer hold the caller's values on entry. */
    Dependencies after(long changed) {
        return new Dependencies(required | (saved & changed), saved & ~changed, written, sources);
    }

    long liveBefore(long liveAfter) {
        long live = required | (liveAfter & ~written);
        for (long rest = liveAfter & written; rest != 0; rest &= rest - 1) {
            live |= sources[Long.bitCount(written & (Long.lowestOneBit(rest) - 1))];
        }
        return live;
    }
}
