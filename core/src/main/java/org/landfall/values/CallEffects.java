package org.landfall.values;

import org.jspecify.annotations.Nullable;
import org.landfall.support.Range;

/** What the calls that end a function's blocks do to their caller. */
public interface CallEffects {
    /**
     * What one call has done by the time that it returns.
     *
     * @param clobbered the mask of registers that may differ
     * @param popped the bytes of arguments that the callee took off the stack
     * @param returnsTwice whether it can return again later, as {@code setjmp} does
     * @param body the callee's code, if it is short and straight-line, and so is interpreted inline
     */
    record Effect(
            long clobbered,
            long popped,
            boolean returnsTwice,
            @Nullable Range body) {}

    /** What the block's call does; {@code target} is where it goes if that is a constant, else 0. */
    Effect of(int block, long target);

    /** The bytes of arguments that the unwinder pops before it enters the call's pad. */
    long poppedByUnwinder(int block);
}
