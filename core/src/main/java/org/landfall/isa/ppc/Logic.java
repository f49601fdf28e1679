package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.low;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Bitwise operations, shifts and rotations. They read the register in field T and write the one in field A. */
record Logic(Operands in) {
    /** ori, xori and andi., each followed by its shifted form. */
    void immediate(Ops ops, int primary) {
        int value = (in.word & 0xffff) << (primary % 2 * 16);
        Op op =
                switch (primary) {
                    case 24, 25 -> Op.OR;
                    case 26, 27 -> Op.XOR;
                    default -> Op.AND;
                };
        in.result(in.a(), ops.withConstant(op, source(), value), op == Op.AND);
    }

    /** rlwimi, rlwinm and rlwnm. */
    void rotate(Ops ops, int primary) {
        int first = field(in.word, 10, 6);
        int last = field(in.word, 5, 1);
        int mask = first <= last ? (-1 >>> first) & (-1 << (31 - last)) : (-1 >>> first) | (-1 << (31 - last));
        int value = primary == 23
                ? ops.withConstant(Op.AND, rotateByRegister(ops), mask)
                : rotateAndMask(ops, in.b(), mask);
        if (primary == 20) {
            value = ops.binary(Op.OR, value, ops.withConstant(Op.AND, in.get(in.a()), ~mask));
        }
        in.result(in.a(), value, in.records());
    }

    /** Most of these are plain shifts, and must look so for a table's index to keep its bounds. */
    private int rotateAndMask(Ops ops, int count, int mask) {
        if (count == 0) {
            return ops.withConstant(Op.AND, source(), mask);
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
        int shifted = ops.withConstant(shift, source(), count);
        return (mask & filled) == filled ? shifted : ops.withConstant(Op.AND, shifted, mask & filled);
    }

    private int rotateByRegister(Ops ops) {
        int back = ops.withConstant(Op.AND, ops.binary(Op.SUBTRACT, in.constant(0), b()), 31);
        int left = ops.binary(Op.SHIFT_LEFT, source(), ops.withConstant(Op.AND, b(), 31));
        return ops.binary(Op.OR, left, ops.binary(Op.SHIFT_RIGHT, source(), back));
    }

    /** Returns whether the extended opcode is one of this class. */
    boolean extended(Ops ops, int code) {
        int value =
                switch (code) {
                    case 28 -> ops.binary(Op.AND, source(), b()); // and
                    case 60 -> ops.binary(Op.AND, source(), ops.not(b())); // andc
                    case 476 -> ops.not(ops.binary(Op.AND, source(), b())); // nand
                    case 444 -> or(ops); // or
                    case 412 -> ops.binary(Op.OR, source(), ops.not(b())); // orc
                    case 124 -> ops.not(or(ops)); // nor
                    case 316 -> ops.binary(Op.XOR, source(), b()); // xor
                    case 284 -> ops.not(ops.binary(Op.XOR, source(), b())); // eqv
                    case 954 -> ops.signExtend(Operands.BITS, ops.resize(8, source())); // extsb
                    case 922 -> ops.signExtend(Operands.BITS, ops.resize(16, source())); // extsh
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

    private int source() {
        return in.get(in.t());
    }

    private int b() {
        return in.get(in.b());
    }

    private int or(Ops ops) {
        return in.t() == in.b() ? source() : ops.binary(Op.OR, source(), b());
    }

    /** Counts go up to 63, so these shifts are done in 64 bits. */
    private int count(Ops ops) {
        return ops.resize(Long.SIZE, ops.withConstant(Op.AND, b(), 63));
    }

    private int shift(Ops ops, Op op) {
        return ops.resize(Operands.BITS, ops.binary(op, ops.resize(Long.SIZE, source()), count(ops)));
    }

    private int shiftSigned(Ops ops, int count) {
        int wide = ops.signExtend(Long.SIZE, source());
        int shifted = ops.binary(Op.SIGNED_SHIFT_RIGHT, wide, count);
        carryIfInexact(ops, ops.compare(Op.EQUAL, ops.binary(Op.SHIFT_LEFT, shifted, count), wide));
        return ops.resize(Operands.BITS, shifted);
    }

    private int shiftSignedByConstant(Ops ops) {
        carryIfInexact(ops, ops.isZero(ops.withConstant(Op.AND, source(), low(in.b()))));
        return ops.withConstant(Op.SIGNED_SHIFT_RIGHT, source(), in.b());
    }

    private void carryIfInexact(Ops ops, int exact) {
        ops.put(Registers.CARRY, ops.binary(Op.AND, ops.isNegative(source()), ops.not(exact)));
    }

    /** Only bit 5 of the count is modelled: it is how compilers test for zero. */
    private int leadingZeros(Ops ops) {
        return ops.select(ops.isZero(source()), in.constant(Operands.BITS), ops.resize(Operands.BITS, ops.unknown(5)));
    }
}
