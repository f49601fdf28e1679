package org.landfall.values;

import java.util.Arrays;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;
import org.landfall.support.Cancellation;
import org.landfall.values.Term.Kind;

/** Runs straight-line code over terms. A subclass gives the registers and the memory. */
public abstract class TermRunner extends OpEvaluator<Term> {
    /** Long blocks run in pieces of about this many operations, so that the buffers stay small. */
    private static final int PIECE = 4096;

    private final Decoder decoder;
    private final Ops piece;
    private boolean[] needed = new boolean[0];

    protected TermRunner(Decoder decoder, Ops piece) {
        this.decoder = decoder;
        this.piece = piece;
    }

    /** Runs the instructions from {@code start} to {@code end}. The registers in {@code dead} are not live out. */
    protected final void runCode(long start, long end, long dead) {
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

    /** The value of an operation that needs no memory, before it is cut to its width. */
    protected final Term arithmetic(Op op, int index) {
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
