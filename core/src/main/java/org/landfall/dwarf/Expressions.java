package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.ByteReader;

/** Recognises the DWARF expressions that name a register, a stack slot, an address or a constant. */
final class Expressions {
    static final long NONE = Long.MIN_VALUE;

    private static final int ADDR = 0x03;
    private static final int DEREF = 0x06;
    private static final int CONST1U = 0x08;
    private static final int CONST2U = 0x0a;
    private static final int CONSTU = 0x10;
    private static final int DUP = 0x12;
    private static final int PLUS_UCONST = 0x23;
    private static final int LIT0 = 0x30;
    private static final int REG0 = 0x50;
    private static final int BREG0 = 0x70;
    private static final int REGX = 0x90;
    private static final int FBREG = 0x91;
    private static final int BREGX = 0x92;
    private static final int PIECE = 0x93;
    private static final int CALL_FRAME_CFA = 0x9c;
    private static final int STACK_VALUE = 0x9f;
    private static final int ADDRX = 0xa1;
    private static final int GNU_ADDR_INDEX = 0xfb;
    private static final int END = -1;

    private Expressions() {}

    private static int next(ByteReader in) {
        return in.hasMore() ? in.u8() : END;
    }

    /** The address of a variable that is not thread-local or split up, or 0. */
    static long fixedAddress(Entry variable) {
        ByteReader in = variable.block(Attribute.LOCATION);
        int op = in == null ? END : next(in);
        if (in == null || (op != ADDR && op != ADDRX && op != GNU_ADDR_INDEX)) {
            return 0;
        }
        int size = variable.unit.encoding.addressSize();
        long address = op == ADDR ? in.unsigned(size) : variable.unit.indexedAddress(in.uleb());
        int after = next(in);
        // A variable that was merged with others lies at an offset from their start.
        long offset = after == PLUS_UCONST ? in.uleb() : 0;
        boolean whole = after == END || (after == PLUS_UCONST && !in.hasMore());
        return whole && AddressLists.isKept(address, size) ? address + offset : 0;
    }

    /** An attribute that is a number, or an expression that pushes or adds one; else {@link #NONE}. */
    static long constant(Entry entry, int attribute) {
        ByteReader in = entry.block(attribute);
        if (in == null) {
            return entry.number(attribute, NONE);
        }
        long value = pushed(in);
        return in.hasMore() ? NONE : value;
    }

    /** How far before a vtable's address point the offset of a virtual base is stored, or {@link #NONE}. */
    static long virtualBaseCell(Entry inheritance) {
        ByteReader in = inheritance.block(Attribute.DATA_MEMBER_LOCATION);
        return in != null && next(in) == DUP && next(in) == DEREF ? pushed(in) : NONE;
    }

    private static long pushed(ByteReader in) {
        int op = next(in);
        return switch (op) {
            case CONSTU, PLUS_UCONST -> in.uleb();
            case CONST1U -> in.u8();
            case CONST2U -> in.u16();
            default -> op >= LIT0 && op < REG0 ? op - LIT0 : NONE;
        };
    }

    /** The pieces of a location, up to the first that is more than a register or a base plus an offset. */
    static List<Storage> pieces(ByteReader in) {
        List<Storage> pieces = new ArrayList<>(1);
        long position = 0;
        while (in.hasMore()) {
            int op = in.u8();
            if (op == PIECE) { // A piece that was optimised out.
                position += in.uleb();
                continue;
            }
            Storage piece = storage(op, in, position);
            int after = next(in);
            if (piece != null && after == STACK_VALUE) {
                piece = new Storage(false, piece.base(), piece.offset(), position, true);
                after = next(in);
            }
            if (piece == null || (after != END && after != PIECE)) {
                break;
            }
            pieces.add(after == END ? piece.asWhole() : piece);
            position += after == PIECE ? in.uleb() : 0;
        }
        return pieces;
    }

    private static @Nullable Storage storage(int op, ByteReader in, long position) {
        if (op >= REG0 && op < REGX) {
            boolean inMemory = op >= BREG0;
            return new Storage(inMemory, op - (inMemory ? BREG0 : REG0), inMemory ? in.sleb() : 0, position, true);
        }
        return switch (op) {
            case REGX -> new Storage(false, (int) in.uleb() & Integer.MAX_VALUE, 0, position, true);
            case BREGX -> new Storage(true, (int) in.uleb() & Integer.MAX_VALUE, in.sleb(), position, true);
            case FBREG -> new Storage(true, Storage.FRAME_BASE, in.sleb(), position, true);
            case CALL_FRAME_CFA -> new Storage(true, Storage.FRAME_ADDRESS, 0, position, true);
            default -> null;
        };
    }
}
