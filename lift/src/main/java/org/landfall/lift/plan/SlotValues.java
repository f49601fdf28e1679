package org.landfall.lift.plan;

import java.util.Arrays;
import java.util.StringJoiner;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;

/** The value of every slot at one point of a function. */
public final class SlotValues {
    private static final LlvmValue[] UNDEFINED = new LlvmValue[Slots.COUNT];

    static {
        Arrays.setAll(UNDEFINED, slot -> LlvmValue.undefined(Slots.type(slot)));
        UNDEFINED[Slots.DIRECTION] = LlvmValue.constant(LlvmType.BIT, 0);
    }

    private final LlvmValue[] values;

    public SlotValues() {
        this(UNDEFINED);
    }

    private SlotValues(LlvmValue[] values) {
        this.values = values.clone();
    }

    /** On entry to a function that reads the parameters in {@code used}. */
    public static SlotValues ofParameters(long used) {
        SlotValues slots = new SlotValues();
        for (int slot : Slots.members(used)) {
            slots.set(slot, SlotSignature.parameter(slot));
        }
        return slots;
    }

    public SlotValues copy() {
        return new SlotValues(values);
    }

    public LlvmValue get(int slot) {
        return values[slot];
    }

    public void set(int slot, LlvmValue value) {
        values[slot] = value;
    }

    /** The values of the {@code passed} slots as the 64-bit arguments of a call in {@code block}. */
    public String arguments(BasicBlock block, int... passed) {
        StringJoiner list = new StringJoiner(", ");
        for (int slot : passed) {
            list.add(block.word(values[slot]));
        }
        return list.toString();
    }

    /** Makes the slots in {@code clobbered} undefined, as a call does; the direction flag becomes clear. */
    public void forget(long clobbered) {
        for (int slot : Slots.members(clobbered)) {
            values[slot] = UNDEFINED[slot];
        }
    }

    public void moveStack(long bytes) {
        values[Slots.STACK] = values[Slots.STACK].plus(bytes);
    }
}
