package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.LESS;
import static org.landfall.isa.x86.Registers.PARITY;
import static org.landfall.isa.x86.Registers.SIGN;
import static org.landfall.isa.x86.Registers.ZERO;

import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.RflagsBits;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** How arithmetic sets the flags, and how each condition code tests them. */
final class Flags {
    private Flags() {}

    static void afterSubtraction(Ops ops, int left, int right, int difference, boolean setsCarry) {
        if (!ops.needsAllFlags()) {
            ops.put(ZERO, ops.compare(Op.EQUAL, left, right));
            return;
        } else if (setsCarry) {
            ops.put(CARRY, ops.compare(Op.UNSIGNED_LESS, left, right));
        }
        ops.put(ZERO, ops.compare(Op.EQUAL, left, right));
        ops.put(LESS, ops.compare(Op.SIGNED_LESS, left, right));
        signAndParity(ops, difference);
    }

    /** Without overflow, {@code left + right} is negative exactly when {@code left <= ~right}. */
    static void afterAddition(Ops ops, int left, int right, int sum, boolean setsCarry) {
        if (!ops.needsAllFlags()) {
            return;
        }
        int complement = ops.not(right);
        if (setsCarry) {
            ops.put(CARRY, ops.compare(Op.UNSIGNED_LESS, complement, left));
        }
        ops.put(ZERO, ops.isZero(sum));
        ops.put(LESS, ops.not(ops.compare(Op.SIGNED_LESS, complement, left)));
        signAndParity(ops, sum);
    }

    static void afterLogic(Ops ops, int result) {
        if (!ops.needsAllFlags()) {
            return;
        }
        ops.put(CARRY, ops.constant(1, 0));
        ops.put(ZERO, ops.isZero(result));
        ops.put(LESS, ops.isNegative(result));
        signAndParity(ops, result);
    }

    static void signAndParity(Ops ops, int result) {
        ops.put(SIGN, ops.isNegative(result));
        ops.put(PARITY, ops.evenParity(ops.resize(8, result)));
    }

    /** Makes unknown the flags in {@code modified}, a mask of iced's {@link RflagsBits}. */
    static void clobber(Ops ops, int modified) {
        clobber(ops, CARRY, modified & RflagsBits.CF);
        clobber(ops, ZERO, modified & RflagsBits.ZF);
        clobber(ops, SIGN, modified & RflagsBits.SF);
        clobber(ops, LESS, modified & (RflagsBits.SF | RflagsBits.OF));
        clobber(ops, PARITY, modified & RflagsBits.PF);
    }

    private static void clobber(Ops ops, int flag, int modified) {
        if (modified != 0) {
            ops.put(flag, ops.unknown(1));
        }
    }

    static int condition(Ops ops, int code) {
        return switch (code) {
            case ConditionCode.O -> ops.binary(Op.XOR, ops.get(1, LESS), ops.get(1, SIGN));
            case ConditionCode.B -> ops.get(1, CARRY);
            case ConditionCode.E -> ops.get(1, ZERO);
            case ConditionCode.BE -> ops.binary(Op.OR, ops.get(1, CARRY), ops.get(1, ZERO));
            case ConditionCode.S -> ops.get(1, SIGN);
            case ConditionCode.P -> ops.get(1, PARITY);
            case ConditionCode.L -> ops.get(1, LESS);
            case ConditionCode.LE -> ops.binary(Op.OR, ops.get(1, LESS), ops.get(1, ZERO));
            case ConditionCode.NONE -> ops.unknown(1);
            // Each remaining code follows the one that it negates.
            default -> ops.not(condition(ops, code - 1));
        };
    }
}
