package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.Register;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Arithmetic on a pair of registers: full products, division and double shifts. */
record WideArithmetic(Instruction raw, Operands operands) {
    private static final int[] ACCUMULATORS = {Register.AL, Register.AX, Register.EAX, Register.RAX};
    private static final int[] UPPER_HALVES = {Register.AH, Register.DX, Register.EDX, Register.RDX};

    static int accumulator(int width) {
        return ACCUMULATORS[Integer.numberOfTrailingZeros(width / 8)];
    }

    private static int upperHalf(int width) {
        return UPPER_HALVES[Integer.numberOfTrailingZeros(width / 8)];
    }

    boolean lower(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.MUL -> multiply(ops, false);
            case Mnemonic.IMUL -> {
                if (raw.getOpCount() > 1) {
                    return false;
                }
                multiply(ops, true);
            }
            case Mnemonic.DIV -> divide(ops, Op.UNSIGNED_DIVIDE);
            case Mnemonic.IDIV -> divide(ops, Op.SIGNED_DIVIDE);
            case Mnemonic.SHLD -> doubleShift(ops, Op.SHIFT_LEFT, Op.SHIFT_RIGHT);
            case Mnemonic.SHRD -> doubleShift(ops, Op.SHIFT_RIGHT, Op.SHIFT_LEFT);
            case Mnemonic.CWD -> {
                int value = operands.readRegister(ops, Register.AX);
                operands.writeRegister(ops, Register.DX, ops.withConstant(Op.SIGNED_SHIFT_RIGHT, value, 15));
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void multiply(Ops ops, boolean signed) {
        int width = operands.width(0);
        int left = operands.readRegister(ops, accumulator(width));
        int product = ExactFlags.wideProduct(ops, signed, left, operands.read(ops, 0));
        int high = ops.withConstant(Op.SHIFT_RIGHT, product, width);
        operands.writeRegister(ops, accumulator(width), ops.resize(width, product));
        operands.writeRegister(ops, upperHalf(width), ops.resize(width, high));
    }

    private void divide(Ops ops, Op op) {
        int width = operands.width(0);
        int divisor = operands.read(ops, 0);
        int low = operands.readRegister(ops, accumulator(width));
        int quotient = ops.apply(op, width, 0, operands.readRegister(ops, upperHalf(width)), low, divisor);
        int remainder = ops.binary(Op.SUBTRACT, low, ops.binary(Op.MULTIPLY, quotient, divisor));
        operands.writeRegister(ops, accumulator(width), quotient);
        operands.writeRegister(ops, upperHalf(width), remainder);
        Flags.clobber(ops, raw.getRflagsModified());
    }

    private void doubleShift(Ops ops, Op forwards, Op backwards) {
        int width = operands.width(0);
        int value = operands.read(ops, 0);
        int count = operands.shiftCount(ops, 2);
        int rest = ops.binary(Op.SUBTRACT, ops.constant(width, width), count);
        int incoming = ops.binary(backwards, operands.read(ops, 1), rest);
        int result = ops.binary(Op.OR, ops.binary(forwards, value, count), incoming);
        operands.write(ops, 0, result);
        ExactFlags.afterShift(ops, forwards, value, count, result);
    }
}
