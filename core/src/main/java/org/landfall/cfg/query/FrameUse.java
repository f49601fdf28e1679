package org.landfall.cfg.query;

import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;
import org.landfall.unwind.UnwindInfo;

/**
 * What one path from a supposed function entry has done with the stack and with its caller's registers. It follows far
 * less than the value analysis does, so that it can be run on every candidate.
 */
public final class FrameUse extends OpEvaluator<FrameUse.Operand> {
    private static final long UNKNOWN = UnwindInfo.UNKNOWN_HEIGHT;
    private static final Operand PLAIN = new Operand(0, UNKNOWN);

    /** The mask of the registers that a value is computed from, and the stack height that it points at. */
    record Operand(long inputs, long height) {}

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
    public void apply(Ops instruction) {
        evaluate(instruction, null);
        broken |= height < 0 && height != UNKNOWN;
    }

    @Override
    protected Operand read(int register, int index) {
        long ofOther = register == abi.framePointer() ? frameHeight : UNKNOWN;
        return new Operand(Abi.bit(register), register == abi.stackPointer() ? height : ofOther);
    }

    @Override
    protected void write(int register, Operand value, int index) {
        usesException |= copiesException(index, 0);
        broken |= ((value.inputs() | Abi.bit(register)) & unsaved) != 0;
        defined |= Abi.bit(register);
        exception &= ~Abi.bit(register);
        if (register == abi.stackPointer()) {
            height = value.height();
        } else if (register == abi.framePointer()) {
            frameHeight = value.height();
        }
    }

    /** Saving a register, or filling part of one, reads it harmlessly; comparing it or following it does not. */
    @Override
    protected Operand compute(Op op, int index) {
        long inputs = inputs(op, index);
        broken |= (op == Op.LOAD || op == Op.UNSIGNED_LESS) && (inputs & ~defined) != 0;
        return inputs == 0
                ? PLAIN
                : new Operand(inputs, op == Op.ADD || op == Op.SUBTRACT ? heightOfSum(op, index) : UNKNOWN);
    }

    @Override
    protected void perform(Op op, int index) {
        boolean follows = op == Op.STORE || op == Op.CONDITION || op == Op.TARGET;
        broken |= follows && (operand(index, 0).inputs() & ~defined) != 0;
        usesException |= op == Op.STORE && copiesException(index, 1);
        unsaved &= op == Op.STORE || op == Op.CONSUME ? ~inputs(op, index) : -1;
    }

    private long inputs(Op op, int index) {
        long inputs = 0;
        for (int position = 0; position < op.operands(); position++) {
            inputs |= operand(index, position).inputs();
        }
        return inputs;
    }

    /** Pushing the register is only a short way to align the stack. */
    private boolean copiesException(int index, int position) {
        return ops.operandOp(index, position) == Op.GET
                && operand(index, position).inputs() == exception
                && (ops.written() & Abi.bit(abi.stackPointer())) == 0;
    }

    private long heightOfSum(Op op, int index) {
        long base = operand(index, 0).height();
        int amount = ops.operand(index, 1);
        if (base == UNKNOWN || ops.op(amount) != Op.CONSTANT) {
            return UNKNOWN;
        }
        int unused = Long.SIZE - ops.width(amount);
        long bytes = ops.constantOf(amount) << unused >> unused;
        return op == Op.ADD ? base - bytes : base + bytes;
    }
}
