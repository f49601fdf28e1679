package org.landfall.cfg.model;

/** A reason to believe that a function starts at an address. */
public enum Evidence {
    ENTRY_POINT,
    /** The start-up code passes it to the C library. */
    MAIN,
    SYMBOL,
    /** The table that Go's runtime walks stacks with lists it. */
    FUNCTION_TABLE,
    CALL_FRAME,
    CALL,
    TAIL_CALL,
    /** Code or data holds its address. */
    POINTER,
    /** It is listed to run at start-up or exit. */
    INITIALISER,
    /** The loader calls it to choose an implementation. */
    RESOLVER,
    /** Nothing refers to it, but it is valid code where no other function is. */
    GAP
}
