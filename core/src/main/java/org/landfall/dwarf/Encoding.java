package org.landfall.dwarf;

import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;

/** The version, sizes and byte order that decide how the forms of a unit or a line table are stored. */
record Encoding(int version, int offsetSize, int addressSize, boolean littleEndian) {
    static final int VARIABLE = -1;
    private static final long LONG_FORMAT = 0xffffffffL;

    /** The body of a unit or table, and the size of the offsets in it. */
    record Contribution(ByteReader body, int offsetSize) {
        static Contribution read(ByteReader in) {
            long length = in.u32();
            return length == LONG_FORMAT
                    ? new Contribution(in.take(in.u64()), 8)
                    : new Contribution(in.take(length), 4);
        }
    }

    /** The number of bytes of a value, or {@link #VARIABLE}. */
    int size(int form) {
        return switch (form) {
            case Form.FLAG_PRESENT, Form.IMPLICIT_CONST -> 0;
            case Form.DATA1, Form.FLAG, Form.REF1, Form.STRX1, Form.ADDRX1 -> 1;
            case Form.DATA2, Form.REF2, Form.STRX2, Form.ADDRX2 -> 2;
            case Form.STRX3, Form.ADDRX3 -> 3;
            case Form.DATA4, Form.REF4, Form.REF_SUP4, Form.STRX4, Form.ADDRX4 -> 4;
            case Form.DATA8, Form.REF8, Form.REF_SUP8, Form.REF_SIG8 -> 8;
            case Form.DATA16 -> 16;
            case Form.ADDR -> addressSize;
            case Form.REF_ADDR -> version == 2 ? addressSize : offsetSize;
            case Form.STRP, Form.LINE_STRP, Form.STRP_SUP, Form.SEC_OFFSET, Form.GNU_REF_ALT, Form.GNU_STRP_ALT ->
                offsetSize;
            default -> VARIABLE;
        };
    }

    static boolean isBlock(int form) {
        return switch (form) {
            case Form.BLOCK, Form.BLOCK1, Form.BLOCK2, Form.BLOCK4, Form.EXPRLOC -> true;
            default -> false;
        };
    }

    void skip(int form, ByteReader in) {
        int actual = form == Form.INDIRECT ? (int) in.uleb() : form;
        int size = size(actual);
        if (size != VARIABLE) {
            in.skip(size);
        } else if (actual == Form.STRING) {
            int next = in.u8();
            while (next != 0) {
                next = in.u8();
            }
        } else if (isBlock(actual)) {
            in.skip(number(actual, in));
        } else {
            number(actual, in);
        }
    }

    /** The number that is stored: a constant, an offset, an index, or the length of a block. */
    long number(int form, ByteReader in) {
        return switch (form) {
            case Form.FLAG_PRESENT -> 1;
            case Form.SDATA -> in.sleb();
            case Form.UDATA, Form.REF_UDATA, Form.STRX, Form.ADDRX, Form.LOCLISTX, Form.RNGLISTX -> in.uleb();
            case Form.GNU_ADDR_INDEX, Form.GNU_STR_INDEX, Form.BLOCK, Form.EXPRLOC -> in.uleb();
            case Form.BLOCK1 -> in.u8();
            case Form.BLOCK2 -> in.u16();
            case Form.BLOCK4 -> in.u32();
            case Form.STRX3, Form.ADDRX3 -> littleEndian ? in.u16() | in.u8() << 16 : in.u16() << 8 | in.u8();
            default -> {
                if (size(form) <= 0) {
                    throw new MalformedException("a value at " + Hex.of(in.address()) + " has form " + Hex.of(form));
                }
                yield in.unsigned(size(form));
            }
        };
    }
}
