package org.landfall.unwind;

import org.jspecify.annotations.Nullable;
import org.landfall.support.Range;

/** How to unwind through one stretch of code, whatever table says so. Thread-safe. */
public interface UnwindInfo {
    /** The stack height where the table does not give one. */
    long UNKNOWN_HEIGHT = Long.MIN_VALUE;

    /** The stack height where the frame is set up, but is not measured from the stack pointer. */
    long SOME_HEIGHT = Long.MAX_VALUE;

    Range range();

    /** The position in the table. Linkers move code about, but keep this as the compiler wrote it. */
    int order();

    /** The address of the personality routine, or 0. */
    long personality();

    /** Whether this describes a signal trampoline. Such records start before their code, for the unwinder's sake. */
    boolean signalFrame();

    /** Whether the record opens by defining the frame address anew, as it must for code that continues a function. */
    boolean restatesFrameAddress();

    /** The bytes on the stack at {@code address} beyond those at a function's entry. */
    long heightAt(long address);

    /** The bytes of pushed arguments that the unwinder pops before it enters the pad of the call at {@code address}. */
    long argumentsSizeAt(long address);

    /** Reads the exception table of this code; null if it has none. */
    @Nullable
    HandlerTable readHandlers();

    /** Reads the whole record, so that damage in it is reported even if nothing asks about that place. */
    void verify();

    /** Frees what was decoded to answer the other methods. It is decoded again if it is needed again. */
    void release();
}
