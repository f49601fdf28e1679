package org.landfall.values;

import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.values.Cells.Place;
import org.landfall.values.Term.Kind;

/** Runs straight-line code on a symbolic state. */
final class BlockRunner extends TermRunner {
    private final Abi abi;
    private final boolean littleEndian;

    // The arguments of the current call of run().
    private State state = new State(new Term[0]);
    private Aliasing aliasing = new Aliasing(Terms.constant(0), false, null);

    /** Collects the addresses that the code computes; null unless a caller asked for them. */
    @Nullable
    Mentions mentions;

    BlockRunner(Decoder decoder, Abi abi, boolean littleEndian) {
        super(decoder, new Ops());
        this.abi = abi;
        this.littleEndian = littleEndian;
    }

    /** Runs the instructions from {@code start} to {@code end}. The registers in {@code dead} are not live out. */
    void run(long start, long end, long dead, State state, Aliasing aliasing) {
        this.state = state;
        this.aliasing = aliasing;
        runCode(start, end, dead);
    }

    @Override
    protected Term read(int register, int index) {
        Term value = state.registers[register];
        if (value == null) {
            value = Terms.unknown(Bits.low(ops.width(index)));
            state.registers[register] = value;
        }
        return value;
    }

    @Override
    protected void write(int register, Term value, int index) {
        boolean holdsFrame = register == abi.stackPointer() || register == abi.framePointer();
        if (!holdsFrame && (abi.flags() & Abi.bit(register)) == 0) {
            aliasing.escape(value);
        }
        state.registers[register] = value;
        Op source = ops.operandOp(index, 0);
        if (mentions != null && (source == Op.ADD || (source == Op.OR && value.is(Kind.CONSTANT)))) {
            mentions.addSum(value);
        }
    }

    @Override
    protected Term compute(Op op, int index) {
        return op == Op.LOAD
                ? load(accessed(index), ops.width(index) / 8)
                : Terms.truncate(arithmetic(op, index), ops.width(index));
    }

    @Override
    protected void perform(Op op, int index) {
        switch (op) {
            case STORE -> {
                Place place = place(accessed(index), ops.width(index) / 8);
                aliasing.escape(operand(index, 1));
                state.cells = aliasing.afterStore(state.cells, place).with(place, operand(index, 1));
            }
            case CLOBBER -> {
                int size = ops.constantOf(index) == 0 ? Place.ANY_SIZE : (int) ops.constantOf(index);
                state.cells = aliasing.afterStore(state.cells, place(operand(index, 0), size));
            }
            case CONSUME -> aliasing.escape(operand(index, 0));
            case TARGET -> state.target = operand(index, 0);
            case CONDITION -> state.condition = operand(index, 0);
            default -> {}
        }
    }

    /** The address of a load or a store. */
    private Term accessed(int index) {
        if (mentions != null) {
            mentions.addAccess(operand(index, 0));
        }
        return operand(index, 0);
    }

    private Place place(Term address, int size) {
        return Place.of(abi.wordSize() == Long.BYTES ? address : address.unwrapped(), size);
    }

    private Term load(Term address, int size) {
        Place place = place(address, size);
        @Nullable Term value = state.cells.read(place, littleEndian);
        if (value == null) {
            value = Terms.load(address, size);
            state.cells = state.cells.with(place, value);
        }
        return value;
    }
}
