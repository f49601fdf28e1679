package org.landfall.dwarf;

/**
 * Where a variable, or a piece of one, is: {@code base + offset} is its address if it is in memory, and else its value.
 *
 * @param base a DWARF register number, {@link #FRAME_BASE} or {@link #FRAME_ADDRESS}
 * @param position the offset of the piece in the variable
 */
public record Storage(boolean inMemory, int base, long offset, long position, boolean isPiece) {
    /** What {@link Subprogram#frameBase} gives. */
    public static final int FRAME_BASE = -1;

    /** The canonical frame address: the stack pointer before the call. */
    public static final int FRAME_ADDRESS = -2;

    Storage asWhole() {
        return new Storage(inMemory, base, offset, position, position != 0);
    }
}
