package org.landfall.image;

import java.nio.ByteOrder;

/** The architectures that there is a front end for. */
public enum Machine {
    X86_64("x86-64", 8),
    X86_32("x86-32", 4),
    POWERPC("PowerPC", 4),
    AARCH64("AArch64", 8);

    private final String displayName;
    private final int wordSize;

    Machine(String displayName, int wordSize) {
        this.displayName = displayName;
        this.wordSize = wordSize;
    }

    public String displayName() {
        return displayName;
    }

    public int wordSize() {
        return wordSize;
    }

    public ByteOrder byteOrder() {
        return this == POWERPC ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }
}
