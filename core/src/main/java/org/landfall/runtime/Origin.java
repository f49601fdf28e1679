package org.landfall.runtime;

/** Whose code a function is. A static executable holds all three kinds. */
public enum Origin {
    PROGRAM,
    /** Analysed as code, but it reaches the program only through standard classes and the functions it is given. */
    CXX_RUNTIME,
    /** Described, not analysed. */
    C_RUNTIME
}
