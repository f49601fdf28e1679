package org.landfall.calls.inference;

import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;
import org.landfall.support.Range;

/** The transfer function of type inference: evaluates a block's IR over abstract types. */
final class TypedSteps extends OpEvaluator<AbstractTypeSet> {
    private static final int MIN_ADDRESS_BITS = 32;

    /** A larger frame is claimed in steps of a page, to probe the stack. */
    private static final int PAGE_SIZE = 4096;

    private final Abi abi;
    private final Locals locals;
    private final TypeArithmetic arithmetic;
    private final TypedMemory memory;
    private final WorkerContext worker;

    /** Looking through an import stub, in the middle of an instruction, uses the worker's buffer. */
    private final Ops lowered = new Ops();

    // Of the instruction being run.
    private TypeState state = new TypeState(0);
    private boolean isCall;
    private boolean stores;
    private AbstractTypeSet target = AbstractTypeSet.UNKNOWN;

    TypedSteps(Abi abi, Locals locals, TypeArithmetic arithmetic, TypedMemory memory, WorkerContext worker) {
        this.abi = abi;
        this.locals = locals;
        this.arithmetic = arithmetic;
        this.memory = memory;
        this.worker = worker;
    }

    /** Returns where the block's last instruction goes. A call's push of its return address is left out. */
    AbstractTypeSet run(FunctionCfg function, int block, TypeState state) {
        locals.enter(block);
        target = AbstractTypeSet.UNKNOWN;
        for (long address = function.start(block); address < function.end(block); ) {
            locals.seed(address, state);
            address = lower(address);
            boolean isLast = address == function.end(block);
            boolean isDirect = isLast
                    && function.calleeCount(block) > 0
                    && !function.flow(block).isIndirect();
            if (!isDirect) {
                step(state, isLast && function.flow(block).isCall());
            }
        }
        return target;
    }

    /** Runs a call with its callee's few instructions. */
    void runInPlace(long call, Range body, TypeState state) {
        long prologueEnd = state.bodyStackPointer;
        lower(call);
        step(state, false);
        for (long address = body.start(); address < body.end(); ) {
            address = lower(address);
            step(state, false);
        }
        state.bodyStackPointer = prologueEnd;
    }

    /** Returns the address of the next instruction. */
    private long lower(long address) {
        long next = worker.decoder().decode(address).next();
        lowered.clear();
        worker.decoder().lower(lowered);
        return next;
    }

    private void step(TypeState state, boolean isCall) {
        this.state = state;
        this.isCall = isCall;
        stores = false;
        evaluate(lowered, null);
    }

    @Override
    protected AbstractTypeSet read(int register, int index) {
        return ops.width(index) < MIN_ADDRESS_BITS ? AbstractTypeSet.DATA : state.registers[register];
    }

    @Override
    protected void write(int register, AbstractTypeSet value, int index) {
        if (!isCall) {
            if (register == abi.stackPointer()) {
                notePrologue(value);
            }
            state.registers[register] = value;
        }
    }

    @Override
    protected void perform(Op op, int index) {
        if (op == Op.TARGET) {
            target = operand(index, 0);
        } else if (!isCall) {
            stores |= op == Op.STORE;
            changeMemory(op, index);
        }
    }

    @Override
    protected AbstractTypeSet compute(Op op, int index) {
        if (ops.width(index) < MIN_ADDRESS_BITS) {
            return AbstractTypeSet.DATA;
        }
        AbstractTypeSet first = op.operands() > 0 ? operand(index, 0) : AbstractTypeSet.NONE;
        boolean isWord = ops.width(index) == abi.wordBits();
        return switch (op) {
            case CONSTANT -> AbstractTypeSet.of(arithmetic.number(ops.constantOf(index)));
            case ADDRESS -> AbstractTypeSet.of(arithmetic.address(ops.constantOf(index)));
            case UNKNOWN -> AbstractTypeSet.UNKNOWN;
            case LOAD -> isWord ? loaded(ops.operand(index, 0), first) : AbstractTypeSet.DATA;
            case ZERO_EXTEND, SIGN_EXTEND -> first;
            case TRUNCATE -> isWord ? first : arithmetic.narrowed(first);
            case SELECT ->
                operand(index, 1).join(operand(index, 2), option -> memory.lose(AbstractTypeSet.of(option), state));
            default -> op.operands() == 2 ? arithmetic.binary(op, first, operand(index, 1)) : AbstractTypeSet.DATA;
        };
    }

    private AbstractTypeSet loaded(int address, AbstractTypeSet pointer) {
        AbstractTypeSet value = memory.load(pointer, state);
        long displacement = displacement(address);
        int base = displacement == 0 ? address : ops.operand(address, 0);
        boolean throughRegister = ops.op(base) == Op.GET && !pointer.isExactly(Kind.STACK);
        return throughRegister ? locals.loadedThrough(ops.registerOf(base), displacement, value) : value;
    }

    private void changeMemory(Op op, int index) {
        AbstractTypeSet first = operand(index, 0);
        switch (op) {
            case STORE -> {
                AbstractTypeSet value = operand(index, 1);
                if (ops.width(index) == abi.wordBits()) {
                    memory.store(first, displacement(ops.operand(index, 0)), value, state);
                } else {
                    memory.overwrite(first, ops.width(index) / Byte.SIZE, state);
                    memory.lose(value.only(AbstractType::isCode), state);
                }
            }
            case CLOBBER -> memory.overwrite(first, ops.constantOf(index), state);
            case CONSUME ->
                memory.lose(
                        isStackRegister(ops.operand(index, 0), first) ? first.only(AbstractType::isCode) : first,
                        state);
            default -> {}
        }
    }

    /** The frame pointer only locates the slot that an unmodelled instruction reads or writes. */
    private boolean isStackRegister(int index, AbstractTypeSet value) {
        return ops.op(index) == Op.GET
                && ops.registerOf(index) == abi.framePointer()
                && value.isExactly(Kind.STACK)
                && value.offset() >= -2L * abi.wordSize();
    }

    private void notePrologue(AbstractTypeSet pointer) {
        if (!state.settled && pointer.isExactly(Kind.STACK) && pointer.offset() < state.bodyStackPointer) {
            state.settled = !stores && state.bodyStackPointer - pointer.offset() != PAGE_SIZE;
            state.bodyStackPointer = pointer.offset();
        }
    }

    private long displacement(int address) {
        boolean offset = ops.op(address) == Op.ADD && ops.op(ops.operand(address, 1)) == Op.CONSTANT;
        return offset ? ops.constantOf(ops.operand(address, 1)) : 0;
    }
}
