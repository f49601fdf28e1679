package org.landfall.runtime;

/** A function's part in the exception machinery or the start of a program. The analyses model these themselves. */
public enum Role {
    NONE,
    /** Throws the type in argument 1; argument 2 is its destructor. */
    THROW,
    RETHROW,
    /** Continues the exception that a cleanup interrupted. */
    RESUME,
    BEGIN_CATCH,
    END_CATCH,
    TERMINATE,
    /** Follows a violated exception specification. */
    CALL_UNEXPECTED,
    /** Installs a handler that can turn a violated specification into another exception. */
    SET_UNEXPECTED,
    /** Captures the exception being handled in an {@code exception_ptr}. */
    CAPTURE,
    /** Makes an {@code exception_ptr} of the type in argument 1, without throwing. */
    MAKE_POINTER,
    RETHROW_POINTER,
    /** Starts the unwinder on an exception of no known type, and returns if nothing catches it. */
    RAISE,
    /** Unwinds the thread's whole stack, without a search for a handler. */
    FORCE_UNWIND,
    /** Makes cancellation points unwind. */
    CANCEL,
    /** Starts a {@code std::thread} in a virtual function of the object that it is given. */
    START_THREAD,

    SET_JUMP,
    LONG_JUMP,
    /** Returns only if argument 0 is zero. */
    EXIT_UNLESS_ZERO
}
