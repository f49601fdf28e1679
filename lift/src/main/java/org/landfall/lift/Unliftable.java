package org.landfall.lift;

/** The file as a whole cannot be lifted. The message gives the cause. */
final class Unliftable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Unliftable(String cause) {
        super(cause);
    }
}
