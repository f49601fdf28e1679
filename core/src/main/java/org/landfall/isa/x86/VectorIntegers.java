package org.landfall.isa.x86;

import static org.landfall.isa.x86.ExtraRegisters.VECTOR_BITS;
import static org.landfall.isa.x86.VectorOperands.splat;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import java.util.stream.IntStream;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** SSE2 arithmetic on lanes of integers. */
record VectorIntegers(Instruction raw, VectorOperands vectors) {
    private static final int NONE = -1;
    private static final int WIDE = 2 * VECTOR_BITS;

    boolean lower(Ops ops) {
        int result = compute(ops);
        if (result != NONE) {
            vectors.write(ops, result);
        }
        return result != NONE;
    }

    private int compute(Ops ops) {
        int lanes = vectors.lanes();
        return switch (raw.getMnemonic()) {
            case Mnemonic.PAND, Mnemonic.ANDPS, Mnemonic.ANDPD -> each(ops, Op.AND, 2);
            case Mnemonic.POR, Mnemonic.ORPS, Mnemonic.ORPD -> each(ops, Op.OR, 2);
            case Mnemonic.PXOR, Mnemonic.XORPS, Mnemonic.XORPD ->
                vectors.operands().sameRegisterTwice() ? VectorOperands.zero(ops) : each(ops, Op.XOR, 2);
            case Mnemonic.PANDN, Mnemonic.ANDNPS, Mnemonic.ANDNPD -> andNot(ops);
            case Mnemonic.PADDB, Mnemonic.PADDW, Mnemonic.PADDD, Mnemonic.PADDQ -> each(ops, Op.ADD, lanes);
            case Mnemonic.PSUBB, Mnemonic.PSUBW, Mnemonic.PSUBD, Mnemonic.PSUBQ -> each(ops, Op.SUBTRACT, lanes);
            case Mnemonic.PMULLW -> each(ops, Op.MULTIPLY, lanes);
            case Mnemonic.PCMPEQB, Mnemonic.PCMPEQW, Mnemonic.PCMPEQD -> compare(ops, Op.EQUAL, lanes);
            case Mnemonic.PCMPGTB, Mnemonic.PCMPGTW, Mnemonic.PCMPGTD -> compare(ops, Op.SIGNED_LESS, lanes);
            case Mnemonic.PSLLW -> shift(ops, Op.SHIFT_LEFT, 8);
            case Mnemonic.PSLLD -> shift(ops, Op.SHIFT_LEFT, 4);
            case Mnemonic.PSLLQ -> shift(ops, Op.SHIFT_LEFT, 2);
            case Mnemonic.PSRLW -> shift(ops, Op.SHIFT_RIGHT, 8);
            case Mnemonic.PSRLD -> shift(ops, Op.SHIFT_RIGHT, 4);
            case Mnemonic.PSRLQ -> shift(ops, Op.SHIFT_RIGHT, 2);
            case Mnemonic.PSRAW -> shift(ops, Op.SIGNED_SHIFT_RIGHT, 8);
            case Mnemonic.PSRAD -> shift(ops, Op.SIGNED_SHIFT_RIGHT, 4);
            case Mnemonic.PMINUB -> minimum(ops, Op.UNSIGNED_LESS, 16, vectors.read(ops, 0), vectors.read(ops, 1));
            case Mnemonic.PMAXUB -> maximum(ops, Op.UNSIGNED_LESS, 16, vectors.read(ops, 0), vectors.read(ops, 1));
            case Mnemonic.PMINSW -> minimum(ops, Op.SIGNED_LESS, 8, vectors.read(ops, 0), vectors.read(ops, 1));
            case Mnemonic.PMAXSW -> maximum(ops, Op.SIGNED_LESS, 8, vectors.read(ops, 0), vectors.read(ops, 1));
            // The rest need lanes of twice the width for their intermediate results.
            case Mnemonic.PADDSB, Mnemonic.PADDSW -> saturating(ops, Op.ADD, lanes, true);
            case Mnemonic.PADDUSB, Mnemonic.PADDUSW -> saturating(ops, Op.ADD, lanes, false);
            case Mnemonic.PSUBSB, Mnemonic.PSUBSW -> saturating(ops, Op.SUBTRACT, lanes, true);
            case Mnemonic.PSUBUSB, Mnemonic.PSUBUSW -> saturating(ops, Op.SUBTRACT, lanes, false);
            case Mnemonic.PACKSSWB -> saturate(ops, 16, true, joined(ops, 16));
            case Mnemonic.PACKUSWB -> saturate(ops, 16, false, joined(ops, 16));
            case Mnemonic.PACKSSDW -> saturate(ops, 8, true, joined(ops, 8));
            case Mnemonic.PMULHW -> narrowed(ops, 8, widened(ops, Op.MULTIPLY, 8, true), 16);
            case Mnemonic.PMULHUW -> narrowed(ops, 8, widened(ops, Op.MULTIPLY, 8, false), 16);
            case Mnemonic.PAVGB, Mnemonic.PAVGW -> average(ops, lanes);
            case Mnemonic.PMADDWD -> addPairs(ops, 8, widened(ops, Op.MULTIPLY, 8, true));
            case Mnemonic.PMULUDQ -> lanewise(ops, Op.MULTIPLY, 2, lowHalves(ops, 0), lowHalves(ops, 1));
            case Mnemonic.PSADBW -> sumOfDifferences(ops);
            default -> NONE;
        };
    }

    private static int lanewise(Ops ops, Op op, int lanes, int left, int right) {
        return ops.apply(op, ops.width(left), lanes, left, right);
    }

    private int each(Ops ops, Op op, int lanes) {
        return lanewise(ops, op, lanes, vectors.read(ops, 0), vectors.read(ops, 1));
    }

    private int andNot(Ops ops) {
        int inverted = lanewise(ops, Op.XOR, 2, vectors.read(ops, 0), splat(ops, VECTOR_BITS, 2, -1));
        return lanewise(ops, Op.AND, 2, inverted, vectors.read(ops, 1));
    }

    /** The operands are swapped, so that pcmpgt becomes a less-than comparison. */
    private int compare(Ops ops, Op op, int lanes) {
        if (vectors.operands().sameRegisterTwice()) {
            return splat(ops, VECTOR_BITS, 2, op == Op.EQUAL ? -1 : 0);
        }
        int holds = ops.apply(op, lanes, lanes, vectors.read(ops, 1), vectors.read(ops, 0));
        return ops.apply(Op.SIGN_EXTEND, VECTOR_BITS, lanes, holds);
    }

    private int shift(Ops ops, Op op, int lanes) {
        int width = VECTOR_BITS / lanes;
        int count = raw.getOp1Kind() == OpKind.IMMEDIATE8
                ? ops.constant(64, vectors.immediate())
                : vectors.readLow(ops, 1, 64);
        int limit = ops.constant(64, width);
        int bounded = ops.resize(width, ops.select(ops.compare(Op.UNSIGNED_LESS, count, limit), count, limit));
        return lanewise(ops, op, lanes, vectors.read(ops, 0), ops.apply(Op.SPLAT, VECTOR_BITS, lanes, bounded));
    }

    /** Gives {@code second} if the two are equal or unordered, as minps does. */
    static int minimum(Ops ops, Op less, int lanes, int first, int second) {
        return ops.apply(
                Op.SELECT, ops.width(first), lanes, ops.apply(less, lanes, lanes, first, second), first, second);
    }

    static int maximum(Ops ops, Op less, int lanes, int first, int second) {
        return ops.apply(
                Op.SELECT, ops.width(first), lanes, ops.apply(less, lanes, lanes, second, first), first, second);
    }

    private int widened(Ops ops, Op op, int lanes, boolean signed) {
        Op extend = signed ? Op.SIGN_EXTEND : Op.ZERO_EXTEND;
        int left = ops.apply(extend, WIDE, lanes, vectors.read(ops, 0));
        return lanewise(ops, op, lanes, left, ops.apply(extend, WIDE, lanes, vectors.read(ops, 1)));
    }

    private int joined(Ops ops, int lanes) {
        int[] order = IntStream.range(0, lanes).toArray();
        return ops.shuffle(WIDE / lanes, vectors.read(ops, 0), vectors.read(ops, 1), order);
    }

    private int saturating(Ops ops, Op op, int lanes, boolean signed) {
        return saturate(ops, lanes, signed, widened(ops, op, lanes, signed));
    }

    private static int saturate(Ops ops, int lanes, boolean signed, int wide) {
        long range = 1L << (VECTOR_BITS / lanes);
        long lowest = signed ? -range / 2 : 0;
        int raised = maximum(ops, Op.SIGNED_LESS, lanes, wide, splat(ops, WIDE, lanes, lowest));
        int clamped = minimum(ops, Op.SIGNED_LESS, lanes, raised, splat(ops, WIDE, lanes, lowest + range - 1));
        return ops.apply(Op.TRUNCATE, VECTOR_BITS, lanes, clamped);
    }

    private static int narrowed(Ops ops, int lanes, int wide, int shift) {
        int shifted = lanewise(ops, Op.SHIFT_RIGHT, lanes, wide, splat(ops, WIDE, lanes, shift));
        return ops.apply(Op.TRUNCATE, VECTOR_BITS, lanes, shifted);
    }

    private int average(Ops ops, int lanes) {
        int sum = widened(ops, Op.ADD, lanes, false);
        return narrowed(ops, lanes, lanewise(ops, Op.ADD, lanes, sum, splat(ops, WIDE, lanes, 1)), 1);
    }

    /** Half as many lanes, each the sum of two neighbours. */
    private static int addPairs(Ops ops, int lanes, int value) {
        int width = ops.width(value) / lanes;
        int[] even = IntStream.range(0, lanes / 2).map(pair -> 2 * pair).toArray();
        int[] odd = IntStream.of(even).map(lane -> lane + 1).toArray();
        int left = ops.shuffle(width, value, value, even);
        return lanewise(ops, Op.ADD, lanes / 2, left, ops.shuffle(width, value, value, odd));
    }

    private int lowHalves(Ops ops, int operand) {
        return lanewise(ops, Op.AND, 2, vectors.read(ops, operand), splat(ops, VECTOR_BITS, 2, 0xffffffffL));
    }

    private int sumOfDifferences(Ops ops) {
        int difference = widened(ops, Op.SUBTRACT, 16, false);
        int negated = lanewise(ops, Op.SUBTRACT, 16, splat(ops, WIDE, 16, 0), difference);
        int sums = maximum(ops, Op.SIGNED_LESS, 16, difference, negated);
        for (int lanes = 16; lanes > 2; lanes /= 2) {
            sums = addPairs(ops, lanes, sums);
        }
        return ops.apply(Op.ZERO_EXTEND, VECTOR_BITS, 2, sums);
    }
}
