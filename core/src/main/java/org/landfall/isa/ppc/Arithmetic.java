package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Addition, multiplication and comparison. */
record Arithmetic(Operands in) {
    /** Asks for the overflow bits, which are not modelled. */
    private static final int OVERFLOW = 512;

    void immediate(Ops ops, int primary) {
        switch (primary) {
            case 7 -> ops.put(in.t(), ops.binary(Op.MULTIPLY, a(), in.signedImmediate())); // mulli
            case 8 -> ops.put(in.t(), subtractCarrying(ops, in.signedImmediate(), a())); // subfic
            case 10 -> compare(Op.UNSIGNED_LESS, in.constant(in.word & 0xffff)); // cmplwi
            case 11 -> compare(Op.SIGNED_LESS, in.signedImmediate()); // cmpwi
            case 12, 13 -> in.result(in.t(), addCarrying(ops, a(), in.signedImmediate()), primary == 13); // addic
            case 14 -> ops.put(in.t(), in.basePlus(in.signedImmediate())); // addi
            default -> ops.put(in.t(), in.basePlus(in.constant(in.word << 16))); // addis
        }
    }

    /** Returns whether the extended opcode is one of this class. */
    boolean extended(Ops ops, int code) {
        if (code == 0 || code == 32) {
            compare(code == 0 ? Op.SIGNED_LESS : Op.UNSIGNED_LESS, b());
            return true;
        }
        int value =
                switch (code & ~OVERFLOW) {
                    case 266 -> ops.binary(Op.ADD, a(), b()); // add
                    case 40 -> ops.binary(Op.SUBTRACT, b(), a()); // subf
                    case 104 -> ops.binary(Op.SUBTRACT, in.constant(0), a()); // neg
                    case 10 -> addCarrying(ops, a(), b()); // addc
                    case 8 -> subtractCarrying(ops, b(), a()); // subfc
                    case 138 -> addExtended(ops, a(), b()); // adde
                    case 202 -> addExtended(ops, a(), in.constant(0)); // addze
                    case 234 -> addExtended(ops, a(), in.constant(-1)); // addme
                    case 136 -> addExtended(ops, ops.not(a()), b()); // subfe
                    case 200 -> addExtended(ops, ops.not(a()), in.constant(0)); // subfze
                    case 232 -> addExtended(ops, ops.not(a()), in.constant(-1)); // subfme
                    case 235 -> ops.binary(Op.MULTIPLY, a(), b()); // mullw
                    case 11, 75, 395, 427, 459, 491 -> unknown(ops); // mulhwu, mulhw, divweu, divwe, divwu, divw
                    default -> -1;
                };
        if (value >= 0) {
            in.result(in.t(), value, in.records());
        }
        return value >= 0;
    }

    private int a() {
        return in.get(in.a());
    }

    private int b() {
        return in.get(in.b());
    }

    private int unknown(Ops ops) {
        in.consume(in.a());
        in.consume(in.b());
        return ops.unknown(Operands.BITS);
    }

    private void compare(Op less, int right) {
        boolean doubleword = isSet(in.word, 21);
        if (doubleword) {
            in.forgetField(in.targetField());
        } else {
            in.compare(in.targetField(), less, a(), right);
        }
    }

    private static int addCarrying(Ops ops, int left, int right) {
        ops.put(Registers.CARRY, ops.compare(Op.UNSIGNED_LESS, ops.not(right), left));
        return ops.binary(Op.ADD, left, right);
    }

    private static int subtractCarrying(Ops ops, int left, int right) {
        ops.put(Registers.CARRY, ops.not(ops.compare(Op.UNSIGNED_LESS, left, right)));
        return ops.binary(Op.SUBTRACT, left, right);
    }

    private static int addExtended(Ops ops, int left, int right) {
        int partial = ops.binary(Op.ADD, left, right);
        int sum = ops.binary(Op.ADD, partial, ops.resize(Operands.BITS, ops.get(1, Registers.CARRY)));
        int first = ops.compare(Op.UNSIGNED_LESS, partial, left);
        ops.put(Registers.CARRY, ops.binary(Op.OR, first, ops.compare(Op.UNSIGNED_LESS, sum, partial)));
        return sum;
    }
}
