package org.landfall.ir;

/** The outline of the instruction that a {@link Decoder} read last. The decoder overwrites it with the next one. */
public final class Decoded {
    /** What an instruction does with an address that it names outright. */
    public enum Use {
        NONE,
        /** Computes it from the program counter, without touching memory. */
        FORMS,
        READS,
        WRITES,
        /** Adds it to a register to reach memory. It may be a plain offset. */
        INDEXES
    }

    public long address;
    public int length;
    public FlowKind flow = FlowKind.INVALID;

    /** The destination of a direct jump, branch or call. */
    public long target;

    public Use use = Use.NONE;

    /** The address that {@link #use} is about. */
    public long reference;

    /** A constant operand wide enough to be an absolute address, or 0. */
    public long immediate;

    /** Whether assemblers and linkers fill gaps with this instruction. */
    public boolean padding;

    /** Whether a return, call or indirect jump may go on to the next instruction instead. It has a condition then. */
    public boolean conditional;

    /** Whether this may form the upper part of an address, or the base of one, which later instructions complete. */
    public boolean partialAddress;

    public long next() {
        return address + length;
    }
}
