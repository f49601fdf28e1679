package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;

/** Conservative effects of the instructions that are not modelled: whatever they may write becomes unknown. */
record Clobbers(Operands in) {
    private static final int VECTOR_BYTES = 16;
    private static final int LARGEST_CACHE_BLOCK = 128;
    private static final int VECTOR_RESULT_FIELD = 6;

    void primary(int primary) {
        switch (primary) {
            case 3 -> {} // twi
            case 4 -> vector();
            case 57 -> in.consumeBase(); // lfdp, lxsd, lxssp
            case 59, 63 -> floatingPoint();
            case 60 -> vectorScalar();
            case 61 -> vectorScalarTransfer();
            default -> anything();
        }
    }

    private void vector() {
        int code = field(in.word, 5, 0);
        if (code == 13 || code == 15 || (code >= 48 && code <= 51) || (code == 2 && field(in.word, 10, 7) == 12)) {
            // These move elements, masks or products to or from general registers.
            consumeAll();
            in.forget(in.t());
        } else if (isSet(in.word, 10) && (code == 1 || code == 6 || code == 7)) {
            in.forgetField(VECTOR_RESULT_FIELD);
        }
    }

    /** Comparisons and tests write the condition field that they name. Record forms (Rc = 1) write CR1. */
    private void floatingPoint() {
        switch (field(in.word, 10, 1)) {
            case 0, 32, 64, 128, 130, 132, 160, 162, 164, 194, 226, 642, 644, 674, 675, 706, 708, 738 ->
                in.forgetField(in.targetField());
            default -> {}
        }
        if (in.records()) {
            in.forgetField(1);
        }
    }

    private void vectorScalar() {
        in.forgetField(in.targetField());
        in.forgetField(VECTOR_RESULT_FIELD);
    }

    private void vectorScalarTransfer() {
        int form = field(in.word, 2, 0);
        if (form == 1) { // lxv
            in.consumeBase();
        } else {
            int offset = (short) in.word & (form == 5 ? -VECTOR_BYTES : -4);
            in.ops.clobber(in.basePlus(in.constant(offset)), VECTOR_BYTES);
        }
    }

    void extended(int code) {
        switch (code) {
            // tw, lvsl, lvsr, and the barriers and cache hints
            case 4, 6, 38, 54, 86, 246, 278, 598, 854, 982 -> {}
            // Vector and floating-point loads
            case 7, 39, 71, 103, 359, 12, 76, 268, 332, 364, 524, 588, 780, 812, 844, 876, 855, 887 -> {
                in.consumeBase();
                in.consume(in.b());
            }
            case 135, 167, 199, 231, 487 -> clobberBlock(VECTOR_BYTES); // stvebx, stvehx, stvewx, stvx, stvxl
            case 758, 1014 -> clobberBlock(LARGEST_CACHE_BLOCK); // dcba, dcbz
            case 140, 652, 983 -> in.ops.clobber(in.indexedAddress(), 4); // stxsiwx, stxsspx, stfiwx
            case 716 -> in.ops.clobber(in.indexedAddress(), 8); // stxsdx
            case 396, 908, 940, 972, 1004 -> in.ops.clobber(in.indexedAddress(), VECTOR_BYTES); // stxv*x
            case 179, 211, 243, 403 -> in.consume(in.a()); // mtvsr*
            case 51, 115 -> in.forget(in.a()); // mfvsr*
            case 83, 371 -> in.forget(in.t()); // mfmsr, mftb
            case 122, 154, 378, 508 -> { // popcntb, prtyw, popcntw, cmpb
                consumeAll();
                in.forget(in.a());
            }
            case 654, 686, 750, 910 -> in.forgetField(0); // tbegin., tend., tsr., tabort.
            case 533 -> loadString(Registers.LINK); // lswx
            case 597 -> loadString(in.b() == 0 ? 8 : (in.b() + 3) / 4); // lswi
            case 661, 725 -> storeString();
            default -> anything();
        }
    }

    private void clobberBlock(int bytes) {
        in.ops.clobber(in.ops.withConstant(Op.AND, in.indexedAddress(), -bytes), bytes);
    }

    /** lswi and lswx fill consecutive registers, wrapping around from r31 to r0. */
    private void loadString(int count) {
        consumeAll();
        for (int index = 0; index < count; index++) {
            in.forget((in.t() + index) % Registers.LINK);
        }
    }

    private void storeString() {
        for (int register = 0; register < Registers.LINK; register++) {
            in.consume(register);
        }
        in.clobberAllMemory();
    }

    private void consumeAll() {
        in.consume(in.t());
        in.consume(in.a());
        in.consume(in.b());
    }

    /** For an unknown opcode: clobbers every destination that any encoding has, a quadword load's pair included. */
    private void anything() {
        consumeAll();
        in.clobberAllMemory();
        in.forget(in.t());
        in.forget(in.t() | 1);
        in.forget(in.a());
        in.forget(Registers.CARRY);
        in.forgetField(0);
        in.forgetField(in.targetField());
    }
}
