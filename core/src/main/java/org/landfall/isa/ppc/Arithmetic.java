package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Addition, multiplication and comparison. */
record Arithmetic(Operands in) {
    /** The OE bit of the extended opcode. It updates the overflow bits of XER, which are not modelled. */
    private static final int OVERFLOW = 512;

    void immediate(Ops ops, int primary) {
        switch (primary) {
            case 7 -> ops.put(in.t(), ops.binary(Op.MULTIPLY, in.valueA(), in.signedImmediate())); // mulli
            case 8 -> ops.put(in.t(), subtractCarrying(ops, in.signedImmediate(), in.valueA())); // subfic
            case 10 -> compare(Op.UNSIGNED_LESS, in.constant(in.word & 0xffff)); // cmplwi
            case 11 -> compare(Op.SIGNED_LESS, in.signedImmediate()); // cmpwi
            case 12, 13 ->
                in.result(in.t(), addCarrying(ops, in.valueA(), in.signedImmediate()), primary == 13); // addic
            case 14 -> ops.put(in.t(), in.basePlus(in.signedImmediate())); // addi
            default -> ops.put(in.t(), in.basePlus(in.constant(in.word << 16))); // addis
        }
    }

    /** Returns false, having emitted nothing, for an extended opcode of another group. */
    boolean extended(Ops ops, int code) {
        if (code == 0 || code == 32) {
            compare(code == 0 ? Op.SIGNED_LESS : Op.UNSIGNED_LESS, in.valueB());
            return true;
        }
        int value =
                switch (code & ~OVERFLOW) {
                    case 266 -> ops.binary(Op.ADD, in.valueA(), in.valueB()); // add
                    case 40 -> ops.binary(Op.SUBTRACT, in.valueB(), in.valueA()); // subf
                    case 104 -> ops.binary(Op.SUBTRACT, in.constant(0), in.valueA()); // neg
                    case 10 -> addCarrying(ops, in.valueA(), in.valueB()); // addc
                    case 8 -> subtractCarrying(ops, in.valueB(), in.valueA()); // subfc
                    case 138 -> addExtended(ops, in.valueA(), in.valueB()); // adde
                    case 202 -> addExtended(ops, in.valueA(), in.constant(0)); // addze
                    case 234 -> addExtended(ops, in.valueA(), in.constant(-1)); // addme
                    case 136 -> addExtended(ops, ops.not(in.valueA()), in.valueB()); // subfe
                    case 200 -> addExtended(ops, ops.not(in.valueA()), in.constant(0)); // subfze
                    case 232 -> addExtended(ops, ops.not(in.valueA()), in.constant(-1)); // subfme
                    case 235 -> ops.binary(Op.MULTIPLY, in.valueA(), in.valueB()); // mullw
                    case 11, 75, 395, 427, 459, 491 -> unknown(ops); // mulhwu, mulhw, divweu, divwe, divwu, divw
                    default -> -1;
                };
        if (value >= 0) {
            in.result(in.t(), value, in.records());
        }
        return value >= 0;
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
            in.compare(in.targetField(), less, in.valueA(), right);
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

    private int addExtended(Ops ops, int left, int right) {
        int partial = ops.binary(Op.ADD, left, right);
        int sum = ops.binary(Op.ADD, partial, ops.resize(Operands.BITS, ops.get(1, Registers.CARRY)));
        ops.put(Registers.CARRY, in.carryOut(left, partial, sum));
        return sum;
    }
}
