package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** How arithmetic sets the flags, and how each condition code tests them. */
final class Flags {
    private static final int ALWAYS = 14;

    private Flags() {}

    /** Adds or subtracts, and sets the flags if asked to. */
    static int arithmetic(Ops ops, boolean subtracts, boolean setsFlags, int left, int right) {
        int result = ops.binary(subtracts ? Op.SUBTRACT : Op.ADD, left, right);
        for (int flag = Registers.NEGATIVE; setsFlags && flag <= Registers.LESS; flag++) {
            ops.put(flag, after(ops, flag, subtracts, left, right));
        }
        return result;
    }

    /** A comparison that sets the flags to the constant {@code nzcv} unless {@code holds}. */
    static void compareIf(Ops ops, int holds, boolean subtracts, int left, int right, int nzcv) {
        for (int flag = Registers.NEGATIVE; flag <= Registers.LESS; flag++) {
            boolean otherwise =
                    switch (flag) {
                        case Registers.NEGATIVE -> isSet(nzcv, 3);
                        case Registers.ZERO -> isSet(nzcv, 2);
                        case Registers.BORROW -> !isSet(nzcv, 1);
                        default -> isSet(nzcv, 3) != isSet(nzcv, 0);
                    };
            int value = after(ops, flag, subtracts, left, right);
            ops.put(flag, otherwise ? ops.binary(Op.OR, ops.not(holds), value) : ops.binary(Op.AND, holds, value));
        }
    }

    private static int after(Ops ops, int flag, boolean subtracts, int left, int right) {
        if (subtracts) {
            return afterSubtraction(ops, flag, left, right);
        } else if (ops.op(right) == Op.CONSTANT && ops.constantOf(right) != 0) {
            // Compilers compare with -k as cmn with k. Lowering it as a subtraction keeps the bound visible.
            return afterSubtraction(ops, flag, left, ops.constant(ops.width(right), -ops.constantOf(right)));
        }
        // Without overflow, left + right is negative exactly when left <= ~right.
        return switch (flag) {
            case Registers.NEGATIVE -> ops.isNegative(ops.binary(Op.ADD, left, right));
            case Registers.ZERO -> ops.isZero(ops.binary(Op.ADD, left, right));
            case Registers.BORROW -> ops.not(ops.compare(Op.UNSIGNED_LESS, ops.not(right), left));
            default -> ops.not(ops.compare(Op.SIGNED_LESS, ops.not(right), left));
        };
    }

    private static int afterSubtraction(Ops ops, int flag, int left, int right) {
        return switch (flag) {
            case Registers.NEGATIVE -> ops.isNegative(ops.binary(Op.SUBTRACT, left, right));
            case Registers.ZERO -> ops.compare(Op.EQUAL, left, right);
            case Registers.BORROW -> ops.compare(Op.UNSIGNED_LESS, left, right);
            default -> ops.compare(Op.SIGNED_LESS, left, right);
        };
    }

    static int addWithCarry(Operands in, boolean setsFlags, int left, int right) {
        Ops ops = in.ops;
        int partial = ops.binary(Op.ADD, left, right);
        int sum = ops.binary(Op.ADD, partial, ops.resize(ops.width(left), ops.not(ops.get(1, Registers.BORROW))));
        if (setsFlags) {
            int carry = in.carryOut(left, partial, sum);
            int overflow = ops.binary(Op.AND, ops.binary(Op.XOR, left, sum), ops.binary(Op.XOR, right, sum));
            ops.put(Registers.NEGATIVE, ops.isNegative(sum));
            ops.put(Registers.ZERO, ops.isZero(sum));
            ops.put(Registers.BORROW, ops.not(carry));
            ops.put(Registers.LESS, ops.isNegative(ops.binary(Op.XOR, sum, overflow)));
        }
        return sum;
    }

    static void afterLogic(Ops ops, int result) {
        ops.put(Registers.NEGATIVE, ops.isNegative(result));
        ops.put(Registers.ZERO, ops.isZero(result));
        ops.put(Registers.BORROW, ops.constant(1, 1));
        ops.put(Registers.LESS, ops.isNegative(result));
    }

    static void forget(Ops ops) {
        for (int flag = Registers.NEGATIVE; flag <= Registers.LESS; flag++) {
            ops.put(flag, ops.unknown(1));
        }
    }

    static boolean isAlways(int code) {
        return code >= ALWAYS;
    }

    static int condition(Ops ops, int code) {
        return switch (code) {
            case 0 -> ops.get(1, Registers.ZERO); // eq
            case 3 -> ops.get(1, Registers.BORROW); // cc
            case 4 -> ops.get(1, Registers.NEGATIVE); // mi
            case 6 -> ops.binary(Op.XOR, ops.get(1, Registers.LESS), ops.get(1, Registers.NEGATIVE)); // vs
            case 9 -> ops.binary(Op.OR, ops.get(1, Registers.BORROW), ops.get(1, Registers.ZERO)); // ls
            case 11 -> ops.get(1, Registers.LESS); // lt
            case 13 -> ops.binary(Op.OR, ops.get(1, Registers.LESS), ops.get(1, Registers.ZERO)); // le
            case ALWAYS, ALWAYS + 1 -> ops.constant(1, 1);
            default -> ops.not(condition(ops, code ^ 1));
        };
    }
}
