package org.landfall.values;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Cancellation;
import org.landfall.values.Cells.Place;
import org.landfall.values.Term.Kind;

/** Runs straight-line code on a symbolic state. */
final class BlockRunner {
    /** Long blocks run in pieces of about this many operations, so that the buffers stay small. */
    private static final int PIECE = 4096;

    private final Decoder decoder;
    private final Abi abi;
    private final boolean littleEndian;
    private final Ops ops = new Ops();
    private Term[] values = new Term[0];
    private boolean[] needed = new boolean[0];

    /** Told of the addresses that are put together, while someone wants to know. */
    @Nullable
    Mentions mentions;

    BlockRunner(Decoder decoder, Abi abi, boolean littleEndian) {
        this.decoder = decoder;
        this.abi = abi;
        this.littleEndian = littleEndian;
    }

    /** Runs the instructions from {@code start} to {@code end}, after which the registers in {@code dead} are unread. */
    void run(long start, long end, long dead, State state, Aliasing aliasing) {
        long address = start;
        while (address < end) {
            Cancellation.check();
            ops.clear();
            while (address < end && ops.size() < PIECE) {
                address = decoder.decode(address).next();
                decoder.lower(ops);
            }
            markNeeded(address < end ? 0 : dead);
            for (int index = 0; index < ops.size(); index++) {
                if (needed[index]) {
                    execute(index, state, aliasing);
                    mention(index);
                }
            }
        }
    }

    /** Most flags are overwritten unread, and building their terms would be most of the work. */
    private void markNeeded(long deadAtEnd) {
        if (needed.length < ops.size()) {
            needed = new boolean[2 * ops.size()];
            values = new Term[2 * ops.size()];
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

    private void execute(int index, State state, Aliasing aliasing) {
        switch (ops.op(index)) {
            case PUT -> put(ops.registerOf(index), operand(index, 0), state, aliasing);
            case STORE -> store(place(operand(index, 0), ops.width(index) / 8), operand(index, 1), state, aliasing);
            case CLOBBER -> {
                int size = ops.constantOf(index) == 0 ? Place.ANY_SIZE : (int) ops.constantOf(index);
                state.cells = aliasing.afterStore(state.cells, place(operand(index, 0), size));
            }
            case CONSUME -> aliasing.escape(operand(index, 0));
            case TARGET -> state.target = operand(index, 0);
            case CONDITION -> state.condition = operand(index, 0);
            case GET -> values[index] = get(ops.registerOf(index), ops.width(index), state);
            case LOAD -> values[index] = load(operand(index, 0), ops.width(index) / 8, state);
            default -> values[index] = Terms.truncate(compute(index), ops.width(index));
        }
    }

    private void mention(int index) {
        Op op = ops.op(index);
        if (mentions == null) {
            return;
        } else if (op == Op.LOAD || op == Op.STORE) {
            mentions.addAccess(operand(index, 0));
        } else if (op == Op.PUT && ops.op(ops.operand(index, 0)) == Op.ADD) {
            mentions.addSum(operand(index, 0));
        } else if (op == Op.PUT
                && ops.op(ops.operand(index, 0)) == Op.OR
                && operand(index, 0).is(Kind.CONSTANT)) {
            mentions.addSum(operand(index, 0));
        }
    }

    private Place place(Term address, int size) {
        return Place.of(abi.wordSize() == Long.BYTES ? address : Terms.withoutWrap(address), size);
    }

    private Term operand(int index, int position) {
        return values[ops.operand(index, position)];
    }

    private static Term get(int register, int width, State state) {
        Term value = state.registers[register];
        if (value == null) {
            value = Terms.unknown(Bits.low(width));
            state.registers[register] = value;
        }
        return value;
    }

    private void put(int register, Term value, State state, Aliasing aliasing) {
        boolean holdsFrame = register == abi.stackPointer() || register == abi.framePointer();
        if (!holdsFrame && (abi.flags() & Abi.bit(register)) == 0) {
            aliasing.escape(value);
        }
        state.registers[register] = value;
    }

    private Term load(Term address, int size, State state) {
        Place place = place(address, size);
        @Nullable Term value = state.cells.read(place, littleEndian);
        if (value == null) {
            value = Terms.load(address, size);
            state.cells = state.cells.with(place, value);
        }
        return value;
    }

    private static void store(Place place, Term value, State state, Aliasing aliasing) {
        aliasing.escape(value);
        state.cells = aliasing.afterStore(state.cells, place).with(place, value);
    }

    private Term compute(int index) {
        Op op = ops.op(index);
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
