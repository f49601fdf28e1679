package org.landfall.cfg;

import org.landfall.ir.Abi;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Tests whether code could be the start of a function: it must not depend on anything that a caller does not pass. */
final class EntryCheck {
    private static final int MAX_INSTRUCTIONS = 32;

    private EntryCheck() {}

    static boolean keepsConvention(long entry, Code code, Toolbox tools) {
        long defined = code.abi().definedAtEntry();
        long address = entry;
        for (int count = 0; count < MAX_INSTRUCTIONS; count++) {
            Instruction instruction = tools.decoder().decode(address);
            Ops ops = tools.lowered();
            if (instruction.flow == Flow.INVALID || dependsOnUndefined(ops, defined)) {
                return false;
            } else if (instruction.flow != Flow.NEXT && instruction.flow != Flow.BRANCH) {
                break;
            }
            defined |= ops.written();
            address = instruction.next();
        }
        return true;
    }

    /** Saving a register, or filling part of one, reads it harmlessly; comparing it or following it does not. */
    private static boolean dependsOnUndefined(Ops ops, long defined) {
        boolean[] undefined = new boolean[ops.size()];
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            undefined[index] = op == Op.GET && (defined & Abi.bit(ops.registerOf(index))) == 0;
            for (int position = 0; position < op.operands(); position++) {
                undefined[index] |= undefined[ops.operand(index, position)];
            }
            boolean decides = op == Op.LOAD || op == Op.STORE || op == Op.CONDITION || op == Op.TARGET;
            if ((decides && undefined[ops.operand(index, 0)]) || (op == Op.UNSIGNED_LESS && undefined[index])) {
                return true;
            }
        }
        return false;
    }
}
