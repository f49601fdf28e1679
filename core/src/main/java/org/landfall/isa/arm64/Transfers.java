package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;
import static org.landfall.isa.fixed.Words.signedField;

import org.landfall.ir.Decoded;
import org.landfall.ir.Decoded.Use;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Loads and stores. */
record Transfers(Operands in, Atomics atomics, Clobbers clobbers, WordCopies copies) {
    private static final int LITERAL = 0b010;
    private static final int POST_INDEX = 1;
    private static final int PRE_INDEX = 3;
    private static final int TAG_GRANULE = 16;

    private static int group(int word) {
        return field(word, 29, 28) << 1 | field(word, 24, 24);
    }

    static void outline(int word, Decoded outline) {
        if (group(word) == LITERAL) {
            outline.use = Use.READS;
            outline.reference = outline.address + 4L * signedField(word, 23, 5);
        }
    }

    /** Log2 of the access size of a single-register load or store, in bytes. */
    static int scale(int word) {
        return isSet(word, 26) && isSet(word, 23) ? 4 : field(word, 31, 30);
    }

    /** The unsigned immediate offset, in bytes. */
    static int offset(int word) {
        return field(word, 21, 10) << scale(word);
    }

    /** Log2 of the access size of each register of a pair, in bytes. */
    static int pairScale(int word) {
        return 2 + (isSet(word, 26) ? field(word, 31, 30) : field(word, 31, 31));
    }

    void lower(Ops ops, Decoded outline) {
        switch (group(in.word)) {
            case 0b000, 0b001 -> {
                if (isVector()) {
                    clobbers.structure();
                } else {
                    atomics.exclusiveOrOrdered(ops);
                }
            }
            case LITERAL -> literal(ops, ops.address(Operands.BITS, outline.reference));
            case 0b011 -> extension(ops);
            case 0b100, 0b101 -> pair(ops);
            case 0b110 -> unscaledOrIndexed(ops);
            default -> single(ops, in.plus(in.base(), offset(in.word)));
        }
    }

    private boolean isVector() {
        return isSet(in.word, 26);
    }

    private void literal(Ops ops, int address) {
        switch (isVector() ? -1 : field(in.word, 31, 30)) {
            case 0 -> in.write(in.d(), ops.load(32, address));
            case 1 -> in.write(in.d(), ops.load(64, address));
            case 2 -> in.write(in.d(), ops.signExtend(64, ops.load(32, address)));
            default -> {}
        }
    }

    private void unscaledOrIndexed(Ops ops) {
        int mode = field(in.word, 11, 10);
        if (!isSet(in.word, 21)) {
            int base = in.base();
            int moved = in.plus(base, signedField(in.word, 20, 12));
            single(ops, mode == POST_INDEX ? base : moved);
            writeBack(mode, moved);
        } else if (mode == 0) {
            atomics.readModifyWrite(ops);
        } else if (mode == 2) {
            int index = in.extendedIndex(Operands.BITS, isSet(in.word, 12) ? scale(in.word) : 0);
            single(ops, ops.binary(Op.ADD, in.base(), index));
        } else { // ldraa, ldrab
            int address = in.plus(in.base(), 8L * (signedField(in.word, 22, 22) << 9 | field(in.word, 20, 12)));
            in.write(in.d(), ops.load(Operands.BITS, address));
            writeBack(isSet(in.word, 11) ? PRE_INDEX : 0, address);
        }
    }

    private void writeBack(int mode, int address) {
        if (mode == POST_INDEX || mode == PRE_INDEX) {
            in.writeOrStack(in.n(), address);
        }
    }

    private void single(Ops ops, int address) {
        int width = 8 << scale(in.word);
        int code = field(in.word, 23, 22);
        if (isVector() && ops.followsCopies()) {
            copies.transfer(in.d(), address, width / 8);
        } else if (isVector()) {
            vector(ops, address, width / 8);
        } else if (code == 0) {
            ops.store(address, in.read(width, in.d()));
        } else if (code == 1) {
            in.write(in.d(), ops.load(width, address));
        } else if (width < Operands.BITS) { // What would be a signed 64-bit load encodes prfm.
            in.write(in.d(), ops.signExtend(code == 2 ? 64 : 32, ops.load(width, address)));
        }
    }

    private void vector(Ops ops, int address, int bytes) {
        if (isSet(in.word, 22)) {
            in.consume(in.n());
        } else {
            ops.clobber(address, bytes);
        }
    }

    private void pair(Ops ops) {
        boolean loads = isSet(in.word, 22);
        boolean storesTag = !isVector() && !loads && field(in.word, 31, 30) == 1;
        int bytes = storesTag ? 8 : 1 << pairScale(in.word);
        int mode = field(in.word, 24, 23);
        int base = in.base();
        int moved = in.plus(base, (long) signedField(in.word, 21, 15) * (storesTag ? TAG_GRANULE : bytes));
        int address = mode == POST_INDEX ? base : moved;
        if (isVector() && ops.followsCopies()) {
            copies.transfer(in.d(), address, bytes);
            copies.transfer(in.a(), in.plus(address, bytes), bytes);
        } else if (isVector()) {
            vector(ops, address, 2 * bytes);
        } else if (loads) {
            in.write(in.d(), loadHalf(ops, address, bytes));
            in.write(in.a(), loadHalf(ops, in.plus(address, bytes), bytes));
            in.forgetIfPairOverlaps();
        } else {
            ops.store(address, in.read(8 * bytes, in.d()));
            ops.store(in.plus(address, bytes), in.read(8 * bytes, in.a()));
        }
        writeBack(mode, moved);
    }

    private int loadHalf(Ops ops, int address, int bytes) {
        int value = ops.load(8 * bytes, address);
        return isSet(in.word, 30) ? ops.signExtend(Operands.BITS, value) : value;
    }

    private void extension(Ops ops) {
        int mode = field(in.word, 11, 10);
        if (!isSet(in.word, 21) && mode == 0 && !isVector()) { // ldapur, stlur
            single(ops, in.plus(in.base(), signedField(in.word, 20, 12)));
        } else if (field(in.word, 31, 24) == 0xd9 && isSet(in.word, 21)) {
            tag(ops, mode);
        } else {
            clobbers.anyTransfer();
        }
    }

    /** Memory tags are not modelled, but half of these instructions also clear the memory that they tag. */
    private void tag(Ops ops, int mode) {
        int base = in.base();
        int moved = in.plus(base, (long) TAG_GRANULE * signedField(in.word, 20, 12));
        if (mode == 0 && isSet(in.word, 22)) { // ldg, ldgm
            in.consume(in.d());
            in.forget(Operands.BITS, in.d());
        } else if (mode == 0) { // stzgm, stgm
            in.clobberAllMemory();
        } else if (isSet(in.word, 22)) { // stzg, stz2g
            ops.clobber(mode == POST_INDEX ? base : moved, TAG_GRANULE << field(in.word, 23, 23));
        }
        writeBack(mode, moved);
    }
}
