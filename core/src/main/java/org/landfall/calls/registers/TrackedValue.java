package org.landfall.calls.registers;

import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Follows one value, and what is computed or loaded from it, through the registers. A comparison does not carry it. */
abstract class TrackedValue {
    /** Whether the operation gives the value, given whether one of its operands does. */
    abstract boolean gives(Ops ops, int index, boolean fromOperand);

    /** The value is an operand of a store, a transfer or something that is not modelled. */
    abstract void reaches(Op effect);

    /** From the mask of the registers that hold the value before an instruction, gives the mask after it. */
    final long step(Ops ops, long before) {
        long holders = before;
        boolean[] holds = new boolean[ops.size()];
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            boolean fromOperand = false;
            for (int position = 0; position < op.operands(); position++) {
                fromOperand |= holds[ops.operand(index, position)];
            }
            if (op == Op.GET) {
                holds[index] = (holders & Abi.bit(ops.registerOf(index))) != 0;
            } else if (op == Op.PUT) {
                long register = Abi.bit(ops.registerOf(index));
                holders = fromOperand ? holders | register : holders & ~register;
            } else if (!op.isEffect()) {
                holds[index] = ops.width(index) > 1 && gives(ops, index, fromOperand);
            } else if (fromOperand) {
                reaches(op);
            }
        }
        return holders;
    }
}
