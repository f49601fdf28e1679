package org.landfall.isa.fixed;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The instruction being lowered and the buffer for its operations. Each architecture adds its register fields. */
public abstract class WordOperands {
    public int word;
    public Ops ops = new Ops();

    private final int addressBits;

    protected WordOperands(int addressBits) {
        this.addressBits = addressBits;
    }

    public final void select(int instruction, Ops buffer) {
        word = instruction;
        ops = buffer;
    }

    /** A store whose address and size are both unknown. */
    public final void clobberAllMemory() {
        ops.clobber(ops.unknown(addressBits), 0);
    }

    /** The carry out of {@code sum = partial + carry}, where {@code partial = left + right}. */
    public final int carryOut(int left, int partial, int sum) {
        int first = ops.compare(Op.UNSIGNED_LESS, partial, left);
        return ops.binary(Op.OR, first, ops.compare(Op.UNSIGNED_LESS, sum, partial));
    }

    /** A rotation by a variable count, as two opposite shifts whose counts are taken modulo the width. */
    public final int rotate(Op forwards, Op backwards, int value, int count) {
        int width = ops.width(value);
        int back = ops.withConstant(Op.AND, ops.binary(Op.SUBTRACT, ops.constant(width, 0), count), width - 1);
        int shifted = ops.binary(forwards, value, ops.withConstant(Op.AND, count, width - 1));
        return ops.binary(Op.OR, shifted, ops.binary(backwards, value, back));
    }
}
