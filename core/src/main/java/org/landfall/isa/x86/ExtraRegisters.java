package org.landfall.isa.x86;

/** The numbers of the x86 registers that only exact operations name. */
public final class ExtraRegisters {
    /** The vector registers come first, as their low 128 bits. */
    public static final int VECTORS = 16;

    /** The first of their upper halves. */
    public static final int UPPER = VECTORS;

    /** The one-bit direction flag. */
    public static final int DIRECTION = UPPER + VECTORS;

    public static final int COUNT = DIRECTION + 1;
    public static final int VECTOR_BITS = 128;

    private ExtraRegisters() {}
}
