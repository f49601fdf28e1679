package org.landfall.cfg.survey;

/** Where a signal whose handler throws, or an asynchronous cancellation, can start to unwind. From least to most. */
public enum Interruptions {
    NONE,
    /** At instructions that can trap, and in the C library. */
    AT_TRAPS,
    ANYWHERE
}
