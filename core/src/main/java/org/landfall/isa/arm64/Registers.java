package org.landfall.isa.arm64;

/** The IR's numbers for AArch64 registers. General registers keep their hardware numbers. */
final class Registers {
    static final int FRAME = 29;
    static final int LINK = 30;

    /** In most operands, 31 names the zero register instead. */
    static final int SP = 31;

    static final int NEGATIVE = 32;
    static final int ZERO = 33;

    /** Not C. It is stored instead of C so that an unsigned comparison stays one operation. */
    static final int BORROW = 34;

    /** N xor V. It is stored instead of V so that a signed comparison stays one operation. */
    static final int LESS = 35;

    static final int COUNT = 36;

    private Registers() {}
}
