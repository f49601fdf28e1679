package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.isa.fixed.WordOperands;

/** The fields of the instruction being lowered, and access to the registers that they name. */
final class Operands extends WordOperands {
    static final int BITS = 64;

    Operands() {
        super(BITS);
    }

    /** The destination, which is also the register that a transfer loads or stores. */
    int d() {
        return field(word, 4, 0);
    }

    int n() {
        return field(word, 9, 5);
    }

    int m() {
        return field(word, 20, 16);
    }

    /** The addend of a multiplication, or the second register of a pair. */
    int a() {
        return field(word, 14, 10);
    }

    /** The width of a data-processing instruction. */
    static int width(int word) {
        return isSet(word, 31) ? BITS : 32;
    }

    int width() {
        return width(word);
    }

    int read(int width, int register) {
        return register == Registers.SP ? ops.constant(width, 0) : readOrStack(width, register);
    }

    int readOrStack(int width, int register) {
        return ops.resize(width, ops.get(BITS, register));
    }

    int base() {
        return ops.get(BITS, n());
    }

    void write(int register, int value) {
        if (register != Registers.SP) {
            writeOrStack(register, value);
        }
    }

    void writeOrStack(int register, int value) {
        ops.put(register, ops.resize(BITS, value));
    }

    /** Writes register D. As the destination, 31 is the stack pointer unless the instruction sets the flags. */
    void writeResult(boolean setsFlags, int value) {
        if (!setsFlags || d() != Registers.SP) {
            writeOrStack(d(), value);
        }
    }

    int plus(int value, long offset) {
        return offset == 0 ? value : ops.withConstant(Op.ADD, value, offset);
    }

    int shift(Op op, int value, int count) {
        return count == 0 ? value : ops.withConstant(op, value, count);
    }

    /** Register M, extended as bits 15 to 13 say and then scaled. */
    int extendedIndex(int width, int scale) {
        int narrow = read(Math.min(width, 8 << field(word, 14, 13)), m());
        return shift(Op.SHIFT_LEFT, isSet(word, 15) ? ops.signExtend(width, narrow) : ops.resize(width, narrow), scale);
    }

    /** The low half of {@code high:low} after a right shift, as extr computes it. */
    int extract(int high, int low, int count) {
        if (count == 0) {
            return low;
        }
        return ops.binary(Op.OR, shift(Op.SHIFT_RIGHT, low, count), shift(Op.SHIFT_LEFT, high, ops.width(low) - count));
    }

    /** Skips register 31: it is zero, or SP as a base address, which does not let the frame's address escape. */
    void consume(int register) {
        if (register != Registers.SP) {
            ops.consume(ops.get(BITS, register));
        }
    }

    /** The result of loading both halves of a pair into the same register is architecturally unpredictable. */
    void forgetIfPairOverlaps() {
        if (d() == a()) {
            forget(BITS, d());
        }
    }

    void forget(int width, int register) {
        write(register, ops.unknown(width));
    }
}
