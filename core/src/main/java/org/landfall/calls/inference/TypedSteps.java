package org.landfall.calls.inference;

import java.util.Arrays;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Range;

/** Runs the instructions of a block on facts. */
final class TypedSteps {
    private static final int MIN_ADDRESS_BITS = 32;

    /** A larger frame is claimed in steps of a page, to probe the stack. */
    private static final int PAGE_SIZE = 4096;

    private final Abi abi;
    private final Locals locals;
    private final TypeArithmetic arithmetic;
    private final TypedMemory memory;
    private final WorkerContext worker;

    /** Looking through an import stub, in the middle of an instruction, uses the toolbox's buffer. */
    private final Ops ops = new Ops();

    private AbstractTypeSet[] values = new AbstractTypeSet[0];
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
        ops.clear();
        worker.decoder().lower(ops);
        return next;
    }

    private void step(TypeState state, boolean isCall) {
        if (values.length < ops.size()) {
            values = new AbstractTypeSet[2 * ops.size()];
            Arrays.fill(values, AbstractTypeSet.DATA);
        }
        boolean stores = false;
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            if (!op.isEffect()) {
                values[index] = ops.width(index) < MIN_ADDRESS_BITS ? AbstractTypeSet.DATA : value(index, state);
            } else if (op == Op.TARGET) {
                target = values[ops.operand(index, 0)];
            } else if (!isCall) {
                stores |= op == Op.STORE;
                effect(index, state, stores);
            }
        }
    }

    private AbstractTypeSet value(int index, TypeState state) {
        Op op = ops.op(index);
        AbstractTypeSet first = op.operands() > 0 ? values[ops.operand(index, 0)] : AbstractTypeSet.NONE;
        boolean isWord = ops.width(index) == abi.wordBits();
        return switch (op) {
            case CONSTANT -> AbstractTypeSet.of(arithmetic.number(ops.constantOf(index)));
            case ADDRESS -> AbstractTypeSet.of(arithmetic.address(ops.constantOf(index)));
            case UNKNOWN -> AbstractTypeSet.UNKNOWN;
            case GET -> state.registers[ops.registerOf(index)];
            case LOAD -> isWord ? loaded(ops.operand(index, 0), state) : AbstractTypeSet.DATA;
            case ZERO_EXTEND, SIGN_EXTEND -> first;
            case TRUNCATE -> isWord ? first : arithmetic.narrowed(first);
            case SELECT ->
                values[ops.operand(index, 1)].join(
                        values[ops.operand(index, 2)], fact -> memory.lose(AbstractTypeSet.of(fact), state));
            default ->
                op.operands() == 2 ? arithmetic.binary(op, first, values[ops.operand(index, 1)]) : AbstractTypeSet.DATA;
        };
    }

    private AbstractTypeSet loaded(int address, TypeState state) {
        AbstractTypeSet value = memory.load(values[address], state);
        long displacement = displacement(address);
        int base = displacement == 0 ? address : ops.operand(address, 0);
        boolean throughRegister = ops.op(base) == Op.GET && !values[address].isExactly(Kind.STACK);
        return throughRegister ? locals.loadedThrough(ops.registerOf(base), displacement, value) : value;
    }

    private void effect(int index, TypeState state, boolean stores) {
        AbstractTypeSet first = values[ops.operand(index, 0)];
        switch (ops.op(index)) {
            case PUT -> {
                if (ops.registerOf(index) == abi.stackPointer()) {
                    notePrologue(first, state, stores);
                }
                state.registers[ops.registerOf(index)] = first;
            }
            case STORE -> {
                AbstractTypeSet value = values[ops.operand(index, 1)];
                if (ops.width(index) == abi.wordBits()) {
                    memory.store(first, displacement(ops.operand(index, 0)), value, state);
                } else {
                    memory.overwrite(first, ops.width(index) / Byte.SIZE, state);
                    memory.lose(value.only(AbstractType::isCode), state);
                }
            }
            case CLOBBER -> memory.overwrite(first, ops.constantOf(index), state);
            case CONSUME ->
                memory.lose(isStackRegister(ops.operand(index, 0)) ? first.only(AbstractType::isCode) : first, state);
            default -> {}
        }
    }

    /** The frame pointer only locates the slot that an unmodelled instruction reads or writes. */
    private boolean isStackRegister(int index) {
        return ops.op(index) == Op.GET
                && ops.registerOf(index) == abi.framePointer()
                && values[index].isExactly(Kind.STACK)
                && values[index].offset() >= -2L * abi.wordSize();
    }

    private static void notePrologue(AbstractTypeSet pointer, TypeState state, boolean pushes) {
        if (!state.settled && pointer.isExactly(Kind.STACK) && pointer.offset() < state.bodyStackPointer) {
            state.settled = !pushes && state.bodyStackPointer - pointer.offset() != PAGE_SIZE;
            state.bodyStackPointer = pointer.offset();
        }
    }

    private long displacement(int address) {
        boolean offset = ops.op(address) == Op.ADD && ops.op(ops.operand(address, 1)) == Op.CONSTANT;
        return offset ? ops.constantOf(ops.operand(address, 1)) : 0;
    }
}
