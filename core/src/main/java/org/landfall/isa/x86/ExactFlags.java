package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.LESS;
import static org.landfall.isa.x86.Registers.PARITY;
import static org.landfall.isa.x86.Registers.SIGN;
import static org.landfall.isa.x86.Registers.ZERO;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The flags that only the lifter needs: those of shifts, rotations, products and arithmetic with a carry. */
final class ExactFlags {
    private ExactFlags() {}

    static void afterCarry(Ops ops, Op op, int left, int right, int result) {
        int carryIn = ops.get(1, CARRY);
        int larger = op == Op.ADD ? left : right;
        int smaller = op == Op.ADD ? result : left;
        int tie = ops.binary(Op.AND, carryIn, ops.compare(Op.EQUAL, smaller, larger));
        ops.put(CARRY, ops.binary(Op.OR, ops.compare(Op.UNSIGNED_LESS, smaller, larger), tie));

        int differ = ops.binary(Op.XOR, left, right);
        int canOverflow = op == Op.ADD ? ops.not(differ) : differ;
        int overflow = ops.isNegative(ops.binary(Op.AND, canOverflow, ops.binary(Op.XOR, left, result)));
        ops.put(ZERO, ops.isZero(result));
        Flags.signAndParity(ops, result);
        putOverflow(ops, overflow);
    }

    /** Overflow is defined for a count of one, where it says that the sign changed. */
    static void afterShift(Ops ops, Op op, int value, int count, int result) {
        int almost = ops.binary(op, value, ops.withConstant(Op.SUBTRACT, count, 1));
        putUnlessZero(ops, count, CARRY, op == Op.SHIFT_LEFT ? ops.isNegative(almost) : ops.resize(1, almost));
        putUnlessZero(ops, count, ZERO, ops.isZero(result));
        putUnlessZero(ops, count, SIGN, ops.isNegative(result));
        putUnlessZero(ops, count, LESS, ops.isNegative(value));
        putUnlessZero(ops, count, PARITY, ops.evenParity(ops.resize(8, result)));
    }

    static void afterRotation(Ops ops, Op direction, int count, int result) {
        int top = ops.isNegative(result);
        boolean left = direction == Op.SHIFT_LEFT;
        int other = left ? ops.resize(1, result) : ops.isNegative(ops.withConstant(Op.SHIFT_LEFT, result, 1));
        putUnlessZero(ops, count, CARRY, left ? other : top);
        putUnlessZero(ops, count, LESS, ops.binary(Op.XOR, ops.get(1, SIGN), ops.binary(Op.XOR, top, other)));
    }

    private static void putUnlessZero(Ops ops, int count, int flag, int value) {
        if (ops.op(count) != Op.CONSTANT) {
            ops.put(flag, ops.select(ops.isZero(count), ops.get(1, flag), value));
        } else if (ops.constantOf(count) != 0) {
            ops.put(flag, value);
        }
    }

    /** Gives the product at twice the width, and sets carry and overflow if it needs the upper half. */
    static int wideProduct(Ops ops, boolean signed, int left, int right) {
        int product = ops.binary(Op.MULTIPLY, widen(ops, signed, left), widen(ops, signed, right));
        int low = ops.resize(ops.width(left), product);
        int overflow = ops.not(ops.compare(Op.EQUAL, product, widen(ops, signed, low)));
        ops.put(CARRY, overflow);
        ops.put(ZERO, ops.unknown(1));
        Flags.signAndParity(ops, low);
        putOverflow(ops, overflow);
        return product;
    }

    private static int widen(Ops ops, boolean signed, int value) {
        int width = 2 * ops.width(value);
        return signed ? ops.signExtend(width, value) : ops.resize(width, value);
    }

    /** OF is stored as SF xor OF, so SF must be written first. */
    static void putOverflow(Ops ops, int overflow) {
        ops.put(LESS, ops.binary(Op.XOR, ops.get(1, SIGN), overflow));
    }

    /** Sets three flags, and clears sign and overflow. */
    static void putOnly(Ops ops, int carry, int zero, int parity) {
        ops.put(CARRY, carry);
        ops.put(ZERO, zero);
        ops.put(PARITY, parity);
        ops.put(SIGN, ops.constant(1, 0));
        ops.put(LESS, ops.constant(1, 0));
    }
}
