package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;
import static org.landfall.isa.fixed.Words.low;
import static org.landfall.isa.fixed.Words.signedField;

import org.landfall.ir.Decoded;
import org.landfall.ir.Decoded.Use;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Data processing with an immediate operand. */
record ImmediateOperations(Operands in) {
    private static final int PAGE_BITS = 12;

    /** adr and adrp. */
    static void outline(int word, Decoded outline) {
        if (isSet(word, 24)) {
            return;
        }
        long offset = 4L * signedField(word, 23, 5) + field(word, 30, 29);
        if (isSet(word, 31)) {
            outline.partialAddress = true;
            outline.reference = ((outline.address >> PAGE_BITS) + offset) << PAGE_BITS;
        } else {
            outline.use = Use.FORMS;
            outline.reference = outline.address + offset;
        }
    }

    /** The operand of a logical instruction: a rotated run of ones, repeated. It is 0 for a reserved encoding. */
    static long bitMask(int word) {
        int size = Integer.highestOneBit(field(word, 22, 22) << 6 | (~field(word, 15, 10) & 63));
        int ones = (field(word, 15, 10) & (size - 1)) + 1;
        if (size < 2 || ones == size) {
            return 0;
        }
        long pattern = low(ones);
        for (int filled = size; filled < Long.SIZE; filled *= 2) {
            pattern |= pattern << filled;
        }
        return Long.rotateRight(pattern, field(word, 21, 16)) & low(Operands.width(word));
    }

    /** What movz or movn produces. For movk, it is the immediate in its place. */
    static long wideValue(int word) {
        long value = (long) field(word, 20, 5) << (16 * field(word, 22, 21));
        return (isSet(word, 30) ? value : ~value) & low(Operands.width(word));
    }

    void lower(Ops ops, Decoded outline) {
        int width = in.width();
        switch (field(in.word, 25, 23)) {
            case 0, 1 -> in.write(in.d(), ops.address(Operands.BITS, outline.reference));
            case 2 -> addOrSubtract(ops, width);
            case 3 -> tagOrLimit(ops, width);
            case 4 -> logic(ops, width);
            case 5 -> in.write(in.d(), moveWide(ops, width));
            case 6 -> in.write(in.d(), bitField(ops, width));
            default -> in.write(in.d(), extract(width));
        }
    }

    private int extract(int width) {
        return in.extract(in.read(width, in.n()), in.read(width, in.m()), field(in.word, 15, 10) % width);
    }

    private void addOrSubtract(Ops ops, int width) {
        int right = ops.constant(width, field(in.word, 21, 10) << (isSet(in.word, 22) ? 12 : 0));
        boolean setsFlags = isSet(in.word, 29);
        int left = in.readOrStack(width, in.n());
        in.writeResult(setsFlags, Flags.arithmetic(ops, isSet(in.word, 30), setsFlags, left, right));
    }

    /** addg and subg, or with bit 22 a minimum or maximum. */
    private void tagOrLimit(Ops ops, int width) {
        ops.consume(in.base());
        in.writeResult(isSet(in.word, 22), ops.unknown(width));
    }

    private void logic(Ops ops, int width) {
        int code = field(in.word, 30, 29);
        int value = RegisterOperations.logic(ops, code, in.read(width, in.n()), ops.constant(width, bitMask(in.word)));
        in.writeResult(code == 3, value);
    }

    private int moveWide(Ops ops, int width) {
        if (field(in.word, 30, 29) != 3) { // movn, movz
            return ops.constant(width, wideValue(in.word));
        }
        int kept = ops.withConstant(Op.AND, in.read(width, in.d()), ~(0xffffL << (16 * field(in.word, 22, 21))));
        return ops.withConstant(Op.OR, kept, wideValue(in.word));
    }

    /** Moves {@code size} bits from position {@code from} to position {@code to}; one of the two is 0. */
    private int bitField(Ops ops, int width) {
        int rotation = field(in.word, 21, 16) % width;
        int top = field(in.word, 15, 10) % width;
        int from = top >= rotation ? rotation : 0;
        int to = top >= rotation ? 0 : width - rotation;
        int size = top - from + 1;
        int source = in.read(width, in.n());
        int code = field(in.word, 30, 29);
        if (code == 0) { // sbfm
            return in.shift(Op.SHIFT_LEFT, in.shift(Op.SIGNED_SHIFT_RIGHT, signExtend(ops, source, top + 1), from), to);
        }
        int bits = in.shift(Op.SHIFT_RIGHT, source, from);
        boolean reachesTop = from + to + size == width;
        int moved = in.shift(Op.SHIFT_LEFT, reachesTop ? bits : ops.withConstant(Op.AND, bits, low(size)), to);
        if (code == 1) { // bfm
            return ops.binary(Op.OR, moved, ops.withConstant(Op.AND, in.read(width, in.d()), ~(low(size) << to)));
        }
        return moved;
    }

    private int signExtend(Ops ops, int value, int size) {
        int width = ops.width(value);
        if (size >= Byte.SIZE && Integer.bitCount(size) == 1) {
            return ops.signExtend(width, ops.resize(size, value));
        }
        return in.shift(Op.SIGNED_SHIFT_RIGHT, in.shift(Op.SHIFT_LEFT, value, width - size), width - size);
    }
}
