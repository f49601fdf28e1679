package org.landfall.calls.registers;

import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.support.Limit;

/** Escape analysis of a short callee: whether it can store a pointer argument, or only compares or hashes it. */
public final class Retention extends TrackedValue {
    private boolean kept;

    private Retention() {}

    /** Whether the callee may store, call or return what is in one of {@code registers} when it is entered. */
    public static boolean mayKeep(Code code, long entry, long registers, WorkerContext worker) {
        Retention pointer = new Retention();
        InstructionWalk<Long> walk =
                new InstructionWalk<>(worker, Limit.POINTER_USE, InstructionWalk.Revisit.IN_NEW_STATE);
        InstructionWalk.End end = walk.run(entry, registers, (instruction, before) -> {
            long holders = pointer.step(worker.lowered(), before);
            boolean returned =
                    instruction.flow == FlowKind.RETURN && (holders & code.abi().results()) != 0;
            boolean kept = pointer.kept || returned || !code.image().isCode(instruction.address);
            return !kept && (holders == 0 || walk.followDirect(instruction, holders));
        });
        return end != InstructionWalk.End.COMPLETE;
    }

    /** A pointer survives a tag or a mask. What is shifted or multiplied is no longer one. */
    @Override
    boolean gives(Op op, int index, boolean fromOperand) {
        return switch (op) {
            case SHIFT_LEFT, SHIFT_RIGHT, SIGNED_SHIFT_RIGHT, MULTIPLY -> fromOperand && isIdentity(index);
            default -> fromOperand;
        };
    }

    @Override
    void reaches(Op effect) {
        kept = true;
    }

    private boolean isIdentity(int index) {
        int amount = ops.operand(index, 1);
        return ops.op(amount) == Op.CONSTANT && ops.constantOf(amount) == (ops.op(index) == Op.MULTIPLY ? 1 : 0);
    }
}
