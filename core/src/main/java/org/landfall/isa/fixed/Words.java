package org.landfall.isa.fixed;

/** Bit fields of an instruction word. Bit 0 is the least significant, on every architecture. */
public final class Words {
    private Words() {}

    public static int field(int word, int high, int low) {
        return (word << (31 - high)) >>> (31 - high + low);
    }

    public static int signedField(int word, int high, int low) {
        return (word << (31 - high)) >> (31 - high + low);
    }

    public static boolean isSet(int word, int bit) {
        return (word >>> bit & 1) != 0;
    }

    /** The mask of the lowest {@code count} bits. */
    public static long low(int count) {
        return count >= Long.SIZE ? -1 : (1L << count) - 1;
    }
}
