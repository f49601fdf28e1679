package org.landfall.runtime;

/**
 * A function that a library function calls.
 *
 * @param argument which argument points to it, or {@link #ANY} for any function that the library may know
 */
public record Callback(Kind kind, int argument) {
    public static final int ANY = -1;

    public enum Kind {
        /** Called before the library function returns, so its exceptions pass through. */
        CALLS,
        MAIN,
        INITIALISER,
        THREAD,
        /** Called at the exit of the program or of a thread. */
        AT_EXIT,
        SIGNAL
    }
}
