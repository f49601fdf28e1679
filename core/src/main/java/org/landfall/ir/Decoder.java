package org.landfall.ir;

/** Reads the machine code of one image. A decoder belongs to one thread. */
public interface Decoder {
    /**
     * Reads the instruction at {@code address}. Bytes that are none give {@link FlowKind#INVALID} and a length above 0.
     */
    Decoded decode(long address);

    /** Appends the meaning of the instruction that was decoded last. */
    void lower(Ops ops);

    /** The assembly text of the instruction that was decoded last. */
    String format();
}
