package org.landfall.format.elf;

import org.landfall.support.Range;

/** A section header. */
public record Section(String name, int type, long flags, long address, long offset, long size, int link, int info) {
    public static final int PROGRAM_BITS = 1;
    public static final int SYMBOLS = 2;
    public static final int RELA = 4;
    public static final int NO_BITS = 8;
    public static final int REL = 9;
    public static final int INIT_ARRAY = 14;
    public static final int FINI_ARRAY = 15;
    public static final int PREINIT_ARRAY = 16;

    public boolean allocated() {
        return (flags & 2) != 0;
    }

    public boolean executable() {
        return (flags & 4) != 0;
    }

    public Range range() {
        return new Range(address, address + size);
    }
}
