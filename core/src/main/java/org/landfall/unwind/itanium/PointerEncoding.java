package org.landfall.unwind.itanium;

import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.image.Relocation;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;

/** One of the {@code DW_EH_PE} encodings: a number format, what it is relative to, and an optional indirection. */
public record PointerEncoding(int code) {
    public static final PointerEncoding ABSOLUTE = new PointerEncoding(0);
    public static final PointerEncoding OMITTED = new PointerEncoding(0xff);

    private static final int PC_RELATIVE = 0x10;
    private static final int TEXT_RELATIVE = 0x20;
    private static final int DATA_RELATIVE = 0x30;
    private static final int FUNCTION_RELATIVE = 0x40;
    private static final int ALIGNED = 0x50;
    private static final int INDIRECT = 0x80;

    public static PointerEncoding read(ByteReader in) {
        return new PointerEncoding(in.u8());
    }

    public boolean omitted() {
        return code == OMITTED.code;
    }

    /** The size of one value, for tables that are indexed. */
    int size(int wordSize) {
        return switch (code & 7) {
            case 0 -> wordSize;
            case 2 -> 2;
            case 3 -> 4;
            case 4 -> 8;
            default -> throw new MalformedException("the pointer encoding " + Hex.of(code) + " has no fixed size");
        };
    }

    /** The bare number, as lengths and offsets are stored. */
    public long number(ByteReader in) {
        return switch (code & 0xf) {
            case 0 -> in.word();
            case 1 -> in.uleb();
            case 2 -> in.u16();
            case 3 -> in.u32();
            case 4, 12 -> in.u64();
            case 8 -> in.signedWord();
            case 9 -> in.sleb();
            case 10 -> (short) in.u16();
            case 11 -> in.s32();
            default -> throw unknown();
        };
    }

    /** The pointer as the loaded program sees it. Zero stays null, whatever it would be relative to. */
    public long pointer(ByteReader in, Image image, long functionStart) {
        int relativeTo = code & 0x70;
        if (relativeTo == ALIGNED) {
            in.skip(-in.address() & (in.wordSize() - 1));
        }
        long field = in.address();
        long value = number(in);
        Relocation relocation = image.relocationAt(field);
        if (relocation != null) {
            value = image.requirePointerAt(field);
        } else if (value == 0) {
            return 0;
        } else {
            value += base(relativeTo, field, image, functionStart);
            value = in.wordSize() == 8 ? value : value & 0xffffffffL;
        }
        return (code & INDIRECT) == 0 ? value : image.requirePointerAt(value);
    }

    private long base(int relativeTo, long field, Image image, long functionStart) {
        return switch (relativeTo) {
            case 0, ALIGNED -> 0;
            case PC_RELATIVE -> field;
            case TEXT_RELATIVE -> image.layout().startOf(Layout.Landmark.TEXT);
            case DATA_RELATIVE -> image.header().globalOffsetTable();
            case FUNCTION_RELATIVE -> functionStart;
            default -> throw unknown();
        };
    }

    private MalformedException unknown() {
        return new MalformedException("unknown pointer encoding " + Hex.of(code));
    }
}
