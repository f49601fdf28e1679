package org.landfall.isa.ppc;

import org.landfall.ir.Abi;

/** The IR's numbers for PowerPC registers. General registers keep their hardware numbers. */
final class Registers {
    static final int SP = 1;
    static final int LINK = 32;
    static final int COUNTER = 33;
    static final int CARRY = 34;

    /** The bits of a condition field. SO, for overflow or an unordered comparison, is not modelled. */
    static final int LT = 0;

    static final int GT = 1;
    static final int EQ = 2;
    static final int SO = 3;
    static final int FIELDS = 8;
    static final int COUNT = condition(FIELDS - 1, EQ) + 1;

    private Registers() {}

    static int condition(int field, int bit) {
        return CARRY + 1 + 3 * field + bit;
    }

    static long fields(int first, int last) {
        return Abi.bits(condition(first, LT), condition(last, EQ));
    }
}
