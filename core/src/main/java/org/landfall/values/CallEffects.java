package org.landfall.values;

/** What the calls that end a function's blocks do to their caller. */
public interface CallEffects {
    /**
     * What one call has done by the time that it returns.
     *
     * @param clobbered the mask of registers that may differ
     * @param popped the bytes of arguments that the callee took off the stack
     * @param returnsTwice whether it can return again later, as {@code setjmp} does
     * @param returnAddressIn the register that it leaves its return address in, or -1
     */
    record Effect(long clobbered, long popped, boolean returnsTwice, int returnAddressIn) {}

    /** @param target where the call goes if the interpretation has found that to be a constant, else 0 */
    Effect of(int block, long target);

    /** The bytes of arguments that the unwinder pops before it enters the call's pad. */
    long poppedByUnwinder(int block);
}
