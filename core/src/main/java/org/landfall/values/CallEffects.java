package org.landfall.values;

/** What the calls that end a function's blocks do to their caller. */
public interface CallEffects {
    /** The mask of registers that may differ when the call returns. */
    long clobbered(int block);

    /** Whether the call can return again later, as {@code setjmp} does. */
    boolean returnsTwice(int block);

    /** The bytes of arguments that the unwinder pops before it enters the call's pad. */
    long poppedByUnwinder(int block);
}
