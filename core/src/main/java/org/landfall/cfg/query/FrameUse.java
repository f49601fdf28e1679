package org.landfall.cfg.query;

import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.unwind.UnwindInfo;

/**
 * What one path from a supposed function entry has done with the stack and with its caller's registers. It follows far
 * less than the value analysis does, so that it can be run on every candidate.
 */
public final class FrameUse {
    private static final long UNKNOWN = UnwindInfo.UNKNOWN_HEIGHT;

    private final Abi abi;
    private long height;

    /** The height that the frame pointer stands at. */
    private long frameHeight = UNKNOWN;

    private long defined;

    /** The registers that the caller expects back, and of which no copy has been stored. */
    private long unsaved;

    /** The register in which a landing pad receives its exception, while it is unchanged and can be no argument. */
    private long exception;

    private boolean broken;
    private boolean usesException;

    public FrameUse(Abi abi) {
        this.abi = abi;
        defined = abi.definedAtEntry();
        unsaved = ~(abi.callerSaved() | abi.flags() | defined);
        exception = abi.arguments().contains(abi.exceptionRegister()) ? 0 : Abi.bit(abi.exceptionRegister());
    }

    public FrameUse copy() {
        FrameUse copy = new FrameUse(abi);
        copy.height = height;
        copy.frameHeight = frameHeight;
        copy.defined = defined;
        copy.unsaved = unsaved;
        copy.exception = exception;
        copy.broken = broken;
        copy.usesException = usesException;
        return copy;
    }

    /** The bytes on the stack beyond those at the entry, or {@link UnwindInfo#UNKNOWN_HEIGHT}. */
    public long height() {
        return height;
    }

    /** Whether the path has done something that no function may. */
    public boolean breaksConvention() {
        return broken;
    }

    /** Whether the path has kept a copy of the exception that it would have received as a landing pad. */
    public boolean usesException() {
        return usesException;
    }

    /** Steps over a call, which leaves the stack as it was. */
    public void call() {
        defined |= abi.callerSaved();
        exception = 0;
    }

    /** Steps over an instruction that is neither a call nor a return. */
    public void apply(Ops ops) {
        long[] inputs = new long[ops.size()];
        long[] heights = new long[ops.size()];
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            inputs[index] = op == Op.GET ? Abi.bit(ops.registerOf(index)) : 0;
            for (int position = 0; position < op.operands(); position++) {
                inputs[index] |= inputs[ops.operand(index, position)];
            }
            heights[index] = heightOf(ops, index, heights);
            broken |= dependsOnUndefined(ops, index, inputs);
            usesException |= copiesException(ops, index, inputs);
            if (op == Op.STORE || op == Op.CONSUME) {
                unsaved &= ~inputs[index];
            } else if (op == Op.PUT) {
                put(ops.registerOf(index), inputs[index], heights[ops.operand(index, 0)]);
            }
        }
        broken |= height < 0 && height != UNKNOWN;
    }

    /** Saving a register, or filling part of one, reads it harmlessly; comparing it or following it does not. */
    private boolean dependsOnUndefined(Ops ops, int index, long[] inputs) {
        return switch (ops.op(index)) {
            case LOAD, STORE, CONDITION, TARGET -> (inputs[ops.operand(index, 0)] & ~defined) != 0;
            case UNSIGNED_LESS -> (inputs[index] & ~defined) != 0;
            default -> false;
        };
    }

    /** Pushing the register is only a short way to align the stack. */
    private boolean copiesException(Ops ops, int index, long[] inputs) {
        Op op = ops.op(index);
        if (op != Op.PUT && op != Op.STORE) {
            return false;
        }
        int value = ops.operand(index, op.operands() - 1);
        return ops.op(value) == Op.GET
                && inputs[value] == exception
                && (ops.written() & Abi.bit(abi.stackPointer())) == 0;
    }

    private void put(int register, long inputs, long newHeight) {
        broken |= ((inputs | Abi.bit(register)) & unsaved) != 0;
        defined |= Abi.bit(register);
        exception &= ~Abi.bit(register);
        if (register == abi.stackPointer()) {
            height = newHeight;
        } else if (register == abi.framePointer()) {
            frameHeight = newHeight;
        }
    }

    /** The height that an operation's value points at. */
    private long heightOf(Ops ops, int index, long[] heights) {
        Op op = ops.op(index);
        if (op == Op.GET) {
            int register = ops.registerOf(index);
            long ofOther = register == abi.framePointer() ? frameHeight : UNKNOWN;
            return register == abi.stackPointer() ? height : ofOther;
        } else if (op != Op.ADD && op != Op.SUBTRACT) {
            return UNKNOWN;
        }
        long base = heights[ops.operand(index, 0)];
        int amount = ops.operand(index, 1);
        if (base == UNKNOWN || ops.op(amount) != Op.CONSTANT) {
            return UNKNOWN;
        }
        int unused = Long.SIZE - ops.width(amount);
        long bytes = ops.constantOf(amount) << unused >> unused;
        return op == Op.ADD ? base - bytes : base + bytes;
    }
}
