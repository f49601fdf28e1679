package org.landfall.calls.facts;

import java.util.Arrays;
import org.landfall.ir.Abi;

/** The registers and the stack at one point of a function. */
final class LocalState {
    final Pointer[] registers;
    KnownWords slots;
    /** The registers that a call has had since they were set. Code may still read one, but it is no argument. */
    long stale;
    /** The registers that have been set, and not read since. */
    long unread;
    /**
     * The memory that other code sees the stack as, once it has been given an address there. Paths that do so
     * separately have separate frames, since compilers give their variables the same slots.
     */
    Pointer frame = Pointer.NOTHING;
    /** The lowest offset of the stack that {@link #frame} holds. */
    long exposedFrom = KnownWords.VECTORS;

    LocalState(int registerCount) {
        registers = new Pointer[registerCount];
        Arrays.fill(registers, Pointer.NOTHING);
        slots = new KnownWords(4);
    }

    LocalState(LocalState other) {
        registers = other.registers.clone();
        slots = new KnownWords(other.slots);
        stale = other.stale;
        unread = other.unread;
        frame = other.frame;
        exposedFrom = other.exposedFrom;
    }

    boolean isStale(int register) {
        return (stale & Abi.bit(register)) != 0;
    }
}
