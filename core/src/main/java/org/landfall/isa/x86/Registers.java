package org.landfall.isa.x86;

/** The IR's numbers for x86 registers. General registers keep their hardware numbers. */
final class Registers {
    static final int AX = 0;
    static final int CX = 1;
    static final int DX = 2;
    static final int BX = 3;
    static final int SP = 4;
    static final int BP = 5;
    static final int SI = 6;
    static final int DI = 7;
    static final int R8 = 8;
    static final int R9 = 9;
    static final int R10 = 10;
    static final int R11 = 11;
    static final int CARRY = 16;
    static final int ZERO = 17;
    static final int SIGN = 18;

    /** SF xor OF. It is stored instead of OF so that a signed comparison stays one operation. */
    static final int LESS = 19;

    static final int PARITY = 20;
    static final int COUNT = 21;
    static final long SYSCALL_INPUTS = mask(AX, DI, SI, DX, R10, R8, R9);
    static final long SYSCALL_OUTPUTS = mask(AX, CX, R11);

    private Registers() {}

    static long mask(int... registers) {
        long mask = 0;
        for (int register : registers) {
            mask |= 1L << register;
        }
        return mask;
    }
}
