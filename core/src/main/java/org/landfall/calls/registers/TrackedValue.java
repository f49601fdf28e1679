package org.landfall.calls.registers;

import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;

/** Follows one value, and what is computed or loaded from it, through the registers. A comparison does not carry it. */
abstract class TrackedValue extends OpEvaluator<Boolean> {
    private long holders;

    /** Whether the operation gives the value, given whether one of its operands does. */
    abstract boolean gives(Op op, int index, boolean fromOperand);

    /** The value is an operand of a store, a transfer or something that is not modelled. */
    abstract void reaches(Op effect);

    /** From the mask of the registers that hold the value before an instruction, gives the mask after it. */
    final long step(Ops instruction, long before) {
        holders = before;
        evaluate(instruction, null);
        return holders;
    }

    @Override
    protected Boolean read(int register, int index) {
        return (holders & Abi.bit(register)) != 0;
    }

    @Override
    protected void write(int register, Boolean holds, int index) {
        holders = holds ? holders | Abi.bit(register) : holders & ~Abi.bit(register);
    }

    @Override
    protected Boolean compute(Op op, int index) {
        return ops.width(index) > 1 && gives(op, index, isOperand(op, index));
    }

    @Override
    protected void perform(Op op, int index) {
        if (isOperand(op, index)) {
            reaches(op);
        }
    }

    private boolean isOperand(Op op, int index) {
        boolean found = false;
        for (int position = 0; position < op.operands(); position++) {
            found |= operand(index, position);
        }
        return found;
    }
}
