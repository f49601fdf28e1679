package org.landfall.values;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;
import org.landfall.support.Cancellation;
import org.landfall.values.Cells.Place;
import org.landfall.values.Term.Kind;

/** Runs straight-line code on a symbolic state. */
final class BlockRunner extends OpEvaluator<Term> {
    /** Long blocks run in pieces of about this many operations, so that the buffers stay small. */
    private static final int PIECE = 4096;

    private final Decoder decoder;
    private final Abi abi;
    private final boolean littleEndian;
    private final Ops piece = new Ops();
    private boolean[] needed = new boolean[0];

    // The arguments of the current call of run().
    private State state = new State(new Term[0]);
    private Aliasing aliasing = new Aliasing(Terms.constant(0), false, null);

    /** Collects the addresses that the code computes; null unless a caller asked for them. */
    @Nullable
    Mentions mentions;

    BlockRunner(Decoder decoder, Abi abi, boolean littleEndian) {
        this.decoder = decoder;
        this.abi = abi;
        this.littleEndian = littleEndian;
    }

    /** Runs the instructions from {@code start} to {@code end}. The registers in {@code dead} are not live out. */
    void run(long start, long end, long dead, State state, Aliasing aliasing) {
        this.state = state;
        this.aliasing = aliasing;
        long address = start;
        while (address < end) {
            Cancellation.check();
            piece.clear();
            while (address < end && piece.size() < PIECE) {
                address = decoder.decode(address).next();
                decoder.lower(piece);
            }
            markNeeded(piece, address < end ? 0 : dead);
            evaluate(piece, needed);
        }
    }

    /** Dead-code elimination. Most flags are overwritten unread, and building their terms would be most of the work. */
    private void markNeeded(Ops ops, long deadAtEnd) {
        if (needed.length < ops.size()) {
            needed = new boolean[2 * ops.size()];
        }
        Arrays.fill(needed, 0, ops.size(), false);
        long dead = deadAtEnd;
        for (int index = ops.size() - 1; index >= 0; index--) {
            Op op = ops.op(index);
            if (op == Op.PUT) {
                needed[index] = (dead & Abi.bit(ops.registerOf(index))) == 0;
                dead |= Abi.bit(ops.registerOf(index));
            } else if (op.isEffect()) {
                needed[index] = true;
            } else if (op == Op.GET && needed[index]) {
                dead &= ~Abi.bit(ops.registerOf(index));
            }
            for (int position = 0; needed[index] && position < op.operands(); position++) {
                needed[ops.operand(index, position)] = true;
            }
        }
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

    private Term arithmetic(Op op, int index) {
        if (op.operands() == 0) {
            return op == Op.UNKNOWN ? Terms.unknown(Bits.low(ops.width(index))) : Terms.constant(ops.constantOf(index));
        }
        Term first = operand(index, 0);
        int firstWidth = ops.width(ops.operand(index, 0));
        return switch (op) {
            case ZERO_EXTEND, TRUNCATE -> first;
            case SIGN_EXTEND -> Terms.signExtend(first, firstWidth);
            case EVEN_PARITY -> Terms.unknown(1);
            case SELECT -> Terms.select(first, operand(index, 1), operand(index, 2));
            default -> op.operands() == 2 ? binary(op, first, operand(index, 1), firstWidth) : Terms.unknown(-1);
        };
    }

    private static Term binary(Op op, Term left, Term right, int width) {
        return switch (op) {
            case ADD -> Terms.add(left, right);
            case SUBTRACT -> Terms.subtract(left, right);
            case MULTIPLY -> Terms.multiply(left, right);
            case AND -> Terms.and(left, right);
            case OR -> Terms.or(left, right);
            case XOR -> Terms.xor(left, right);
            case SHIFT_LEFT -> Terms.shift(Kind.SHIFT_LEFT, left, right);
            case SHIFT_RIGHT -> Terms.shift(Kind.SHIFT_RIGHT, left, right);
            case SIGNED_SHIFT_RIGHT -> Terms.shift(Kind.SIGNED_SHIFT_RIGHT, Terms.signExtend(left, width), right);
            case EQUAL -> Terms.compare(Kind.EQUAL, left, right, width);
            case UNSIGNED_LESS -> Terms.compare(Kind.UNSIGNED_LESS, left, right, width);
            case SIGNED_LESS -> Terms.compare(Kind.SIGNED_LESS, left, right, width);
            default -> Terms.unknown(-1);
        };
    }
}
