package org.landfall.lift.image;

/** The file as a whole cannot be lifted. The message gives the cause. */
public final class Unliftable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Unliftable(String cause) {
        super(cause);
    }
}
