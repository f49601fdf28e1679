package org.landfall.demangle;

/** Abandons a name that is malformed or over a limit. It never leaves the package, so it records no stack. */
final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Rejection(String reason) {
        super(reason, null, false, false);
    }

    /** Abandons the name unless {@code acceptable}. */
    static void unless(boolean acceptable, String reason) {
        if (!acceptable) {
            throw new Rejection(reason);
        }
    }
}
