package org.landfall.isa.arm64;

/** The IR's numbers for AArch64 registers. General registers keep their hardware numbers. */
final class Registers {
    static final int FRAME = 29;
    static final int LINK = 30;

    /** In most operands this number means zero instead. */
    static final int SP = 31;

    static final int NEGATIVE = 32;
    static final int ZERO = 33;

    /** The complement of the carry, kept in its place so that an unsigned comparison stays one operation. */
    static final int BORROW = 34;

    /** Negative xor overflow, kept in place of overflow so that a signed comparison stays one operation. */
    static final int LESS = 35;

    static final int COUNT = 36;

    private Registers() {}
}
