package org.landfall.ir;

/** How control moves between two blocks of one function. */
public enum EdgeKind {
    FALLTHROUGH,
    JUMP,
    /** A conditional jump, taken. */
    BRANCH,
    /** From a call, or an instruction that can trap, to its landing pad. */
    UNWIND
}
