package org.landfall.runtime;

/**
 * A function that a library function calls.
 *
 * @param argument which argument points to it, or {@link #ANY} for any function that the library may know
 */
public record Callback(Kind kind, int argument) {
    public static final int ANY = -1;

    /** Whether the function runs later, rather than during the call that is given it. */
    public boolean isRegistration() {
        return kind != Kind.CALLS && kind != Kind.VIRTUALS && kind != Kind.UNEXPLAINED && kind != Kind.MAIN;
    }

    public enum Kind {
        /** Called before the library function returns, so its exceptions pass through. */
        CALLS,
        MAIN,
        INITIALISER,
        THREAD,
        /** Called at the exit of the program or of a thread. */
        AT_EXIT,
        /** Called before or after {@code fork}. */
        AT_FORK,
        SIGNAL,
        /** As {@link #CALLS}, for the virtual functions of the classes that derive from the C++ library's. */
        VIRTUALS,
        /** Called at a time that is not known, by code that may catch what it throws, as a terminate handler is. */
        HANDLER,
        /** Called when memory runs out. */
        NEW_HANDLER,
        /** A function was seen to go in this argument, and what becomes of it is not known. */
        UNEXPLAINED
    }
}
