package org.landfall.isa.x86;

import static org.landfall.isa.x86.ExtraRegisters.VECTOR_BITS;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** SSE2 floating point, scalar and packed. */
record VectorFloats(Instruction raw, VectorOperands vectors) {
    private static final Op[] PREDICATES = {Op.FLOAT_EQUAL, Op.FLOAT_LESS, Op.FLOAT_AT_MOST, Op.FLOAT_UNORDERED};
    private static final int NEGATED = 4;

    boolean lower(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.ADDSS, Mnemonic.ADDSD, Mnemonic.ADDPS, Mnemonic.ADDPD -> binary(ops, Op.FLOAT_ADD);
            case Mnemonic.SUBSS, Mnemonic.SUBSD, Mnemonic.SUBPS, Mnemonic.SUBPD -> binary(ops, Op.FLOAT_SUBTRACT);
            case Mnemonic.MULSS, Mnemonic.MULSD, Mnemonic.MULPS, Mnemonic.MULPD -> binary(ops, Op.FLOAT_MULTIPLY);
            case Mnemonic.DIVSS, Mnemonic.DIVSD, Mnemonic.DIVPS, Mnemonic.DIVPD -> binary(ops, Op.FLOAT_DIVIDE);
            case Mnemonic.SQRTSS, Mnemonic.SQRTSD, Mnemonic.SQRTPS, Mnemonic.SQRTPD ->
                merge(ops, ops.apply(Op.FLOAT_SQUARE_ROOT, width(), vectors.lanes(), read(ops, 1)));
            case Mnemonic.MINSS, Mnemonic.MINSD, Mnemonic.MINPS, Mnemonic.MINPD ->
                merge(ops, VectorIntegers.minimum(ops, Op.FLOAT_LESS, vectors.lanes(), read(ops, 0), read(ops, 1)));
            case Mnemonic.MAXSS, Mnemonic.MAXSD, Mnemonic.MAXPS, Mnemonic.MAXPD ->
                merge(ops, VectorIntegers.maximum(ops, Op.FLOAT_LESS, vectors.lanes(), read(ops, 0), read(ops, 1)));
            case Mnemonic.CMPSS, Mnemonic.CMPSD, Mnemonic.CMPPS, Mnemonic.CMPPD -> compareToMask(ops);
            case Mnemonic.COMISS, Mnemonic.COMISD, Mnemonic.UCOMISS, Mnemonic.UCOMISD -> compareToFlags(ops);
            case Mnemonic.CVTSI2SS -> merge(ops, convert(ops, Op.INTEGER_TO_FLOAT, 32));
            case Mnemonic.CVTSI2SD -> merge(ops, convert(ops, Op.INTEGER_TO_FLOAT, 64));
            case Mnemonic.CVTSD2SS -> merge(ops, convert(ops, Op.FLOAT_RESIZE, 32));
            case Mnemonic.CVTSS2SD -> merge(ops, convert(ops, Op.FLOAT_RESIZE, 64));
            case Mnemonic.CVTTSS2SI, Mnemonic.CVTTSD2SI ->
                vectors.write(
                        ops,
                        convert(ops, Op.FLOAT_TO_INTEGER, vectors.operands().width(0)));
            case Mnemonic.CVTDQ2PS -> vectors.write(ops, convert(ops, Op.INTEGER_TO_FLOAT, 32));
            case Mnemonic.CVTDQ2PD -> vectors.write(ops, convert(ops, Op.INTEGER_TO_FLOAT, 64));
            case Mnemonic.CVTPD2PS -> vectors.write(ops, convert(ops, Op.FLOAT_RESIZE, 32));
            case Mnemonic.CVTPS2PD -> vectors.write(ops, convert(ops, Op.FLOAT_RESIZE, 64));
            case Mnemonic.CVTTPS2DQ, Mnemonic.CVTTPD2DQ -> vectors.write(ops, convert(ops, Op.FLOAT_TO_INTEGER, 32));
            default -> {
                return false;
            }
        }
        return true;
    }

    private int width() {
        return Math.min(VECTOR_BITS, vectors.operands().memoryWidth());
    }

    private int read(Ops ops, int operand) {
        return vectors.readLow(ops, operand, width());
    }

    private void merge(Ops ops, int value) {
        vectors.writeLane(ops, 0, value);
    }

    private void binary(Ops ops, Op op) {
        merge(ops, ops.apply(op, width(), vectors.lanes(), read(ops, 0), read(ops, 1)));
    }

    private int convert(Ops ops, Op op, int laneWidth) {
        return ops.apply(op, laneWidth * vectors.lanes(), vectors.lanes(), read(ops, 1));
    }

    private void compareToMask(Ops ops) {
        int predicate = vectors.immediate();
        int lanes = vectors.lanes();
        int holds = ops.apply(PREDICATES[predicate % NEGATED], lanes, lanes, read(ops, 0), read(ops, 1));
        int mask = ops.apply(Op.SIGN_EXTEND, width(), lanes, holds);
        if ((predicate & NEGATED) != 0) {
            int ones = lanes == 1 ? ops.constant(width(), -1) : VectorOperands.splat(ops, width(), lanes, -1);
            mask = ops.apply(Op.XOR, width(), lanes, mask, ones);
        }
        merge(ops, mask);
    }

    private void compareToFlags(Ops ops) {
        int left = read(ops, 0);
        int right = read(ops, 1);
        int unordered = ops.compare(Op.FLOAT_UNORDERED, left, right);
        int below = ops.not(ops.compare(Op.FLOAT_AT_MOST, right, left));
        int equal = ops.binary(Op.OR, ops.compare(Op.FLOAT_EQUAL, left, right), unordered);
        ExactFlags.putOnly(ops, below, equal, unordered);
    }
}
