package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.low;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Bitwise operations, shifts and rotations. They read the register in field T and write the one in field A. */
record Logic(Operands in) {
    private static final Op[] IMMEDIATE_OPS = {Op.OR, Op.XOR, Op.AND};
    /** ori, xori and andi., each followed by its shifted form. */
    void immediate(Ops ops, int primary) {
        int value = (in.word & 0xffff) << (primary % 2 * 16);
        Op op = IMMEDIATE_OPS[(primary - 24) / 2];
        in.result(in.a(), ops.withConstant(op, in.valueT(), value), op == Op.AND);
    }

    /** rlwimi, rlwinm and rlwnm. */
    void rotate(Ops ops, int primary) {
        int first = field(in.word, 10, 6);
        int last = field(in.word, 5, 1);
        int mask = first <= last ? (-1 >>> first) & (-1 << (31 - last)) : (-1 >>> first) | (-1 << (31 - last));
        int value = primary == 23
                ? ops.withConstant(Op.AND, in.rotate(Op.SHIFT_LEFT, Op.SHIFT_RIGHT, in.valueT(), in.valueB()), mask)
                : rotateAndMask(ops, in.b(), mask);
        if (primary == 20) {
            value = ops.binary(Op.OR, value, ops.withConstant(Op.AND, in.valueA(), ~mask));
        }
        in.result(in.a(), value, in.records());
    }

    /** Most uses are plain shifts. They must be lowered as shifts, or a jump table's index loses its bounds. */
    private int rotateAndMask(Ops ops, int count, int mask) {
        if (count == 0) {
            return ops.withConstant(Op.AND, in.valueT(), mask);
        }
        int upper = -1 << count;
        if ((mask & ~upper) == 0) {
            return shiftAndMask(ops, Op.SHIFT_LEFT, count, mask, upper);
        }
        int wrapped = shiftAndMask(ops, Op.SHIFT_RIGHT, Operands.BITS - count, mask, ~upper);
        return (mask & upper) == 0
                ? wrapped
                : ops.binary(Op.OR, shiftAndMask(ops, Op.SHIFT_LEFT, count, mask, upper), wrapped);
    }

    private int shiftAndMask(Ops ops, Op shift, int count, int mask, int filled) {
        int shifted = ops.withConstant(shift, in.valueT(), count);
        return (mask & filled) == filled ? shifted : ops.withConstant(Op.AND, shifted, mask & filled);
    }

    /** Returns false, having emitted nothing, for an extended opcode of another group. */
    boolean extended(Ops ops, int code) {
        int value =
                switch (code) {
                    case 28 -> ops.binary(Op.AND, in.valueT(), in.valueB()); // and
                    case 60 -> ops.binary(Op.AND, in.valueT(), ops.not(in.valueB())); // andc
                    case 476 -> ops.not(ops.binary(Op.AND, in.valueT(), in.valueB())); // nand
                    case 444 -> or(ops); // or
                    case 412 -> ops.binary(Op.OR, in.valueT(), ops.not(in.valueB())); // orc
                    case 124 -> ops.not(or(ops)); // nor
                    case 316 -> ops.binary(Op.XOR, in.valueT(), in.valueB()); // xor
                    case 284 -> ops.not(ops.binary(Op.XOR, in.valueT(), in.valueB())); // eqv
                    case 954 -> ops.signExtend(Operands.BITS, ops.resize(8, in.valueT())); // extsb
                    case 922 -> ops.signExtend(Operands.BITS, ops.resize(16, in.valueT())); // extsh
                    case 24 -> shift(ops, Op.SHIFT_LEFT); // slw
                    case 536 -> shift(ops, Op.SHIFT_RIGHT); // srw
                    case 792 -> shiftSigned(ops, count(ops)); // sraw
                    case 824 -> shiftSignedByConstant(ops); // srawi
                    case 26 -> leadingZeros(ops); // cntlzw
                    default -> -1;
                };
        if (value >= 0) {
            in.result(in.a(), value, in.records());
        }
        return value >= 0;
    }

    private int or(Ops ops) {
        return in.t() == in.b() ? in.valueT() : ops.binary(Op.OR, in.valueT(), in.valueB());
    }

    /** Counts go up to 63, so these shifts are done in 64 bits. */
    private int count(Ops ops) {
        return ops.resize(Long.SIZE, ops.withConstant(Op.AND, in.valueB(), 63));
    }

    private int shift(Ops ops, Op op) {
        return ops.resize(Operands.BITS, ops.binary(op, ops.resize(Long.SIZE, in.valueT()), count(ops)));
    }

    private int shiftSigned(Ops ops, int count) {
        int wide = ops.signExtend(Long.SIZE, in.valueT());
        int shifted = ops.binary(Op.SIGNED_SHIFT_RIGHT, wide, count);
        carryIfInexact(ops, ops.compare(Op.EQUAL, ops.binary(Op.SHIFT_LEFT, shifted, count), wide));
        return ops.resize(Operands.BITS, shifted);
    }

    private int shiftSignedByConstant(Ops ops) {
        carryIfInexact(ops, ops.isZero(ops.withConstant(Op.AND, in.valueT(), low(in.b()))));
        return ops.withConstant(Op.SIGNED_SHIFT_RIGHT, in.valueT(), in.b());
    }

    private void carryIfInexact(Ops ops, int exact) {
        ops.put(Registers.CARRY, ops.binary(Op.AND, ops.isNegative(in.valueT()), ops.not(exact)));
    }

    /** Only the result 32 is modelled, since compilers test for zero with cntlzw and a right shift by 5. */
    private int leadingZeros(Ops ops) {
        int below32 = ops.resize(Operands.BITS, ops.unknown(5));
        return ops.select(ops.isZero(in.valueT()), in.constant(Operands.BITS), below32);
    }
}
