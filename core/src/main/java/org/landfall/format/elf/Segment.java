package org.landfall.format.elf;

import org.landfall.support.ByteReader;
import org.landfall.support.Range;

/** A program header. */
public record Segment(int type, int flags, long offset, long address, long fileSize, long memorySize) {
    public static final int LOAD = 1;
    public static final int DYNAMIC = 2;
    public static final int INTERPRETER = 3;
    public static final int NOTE = 4;
    public static final int TLS = 7;
    public static final int EH_FRAME_HEADER = 0x6474e550;
    public static final int RELRO = 0x6474e552;

    static Segment read(ByteReader in) {
        boolean wide = in.wordSize() == 8;
        int type = in.s32();
        int wideFlags = wide ? in.s32() : 0;
        long offset = in.word();
        long address = in.word();
        in.word(); // physical address
        long fileSize = in.word();
        long memorySize = in.word();
        return new Segment(type, wide ? wideFlags : in.s32(), offset, address, fileSize, memorySize);
    }

    public boolean executable() {
        return (flags & 1) != 0;
    }

    public boolean writable() {
        return (flags & 2) != 0;
    }

    /** The addresses whose bytes come from the file. */
    public Range stored() {
        return new Range(address, address + fileSize);
    }

    /** The addresses in memory, the zero-filled tail included. */
    public Range range() {
        return new Range(address, address + memorySize);
    }
}
