package org.landfall.support;

/** Writes addresses the way every message and output does. */
public final class Hex {
    private Hex() {}

    public static String of(long address) {
        return "0x" + Long.toHexString(address);
    }
}
