package org.landfall.lift;

import java.io.IOException;

/** A program cannot be lifted or rebuilt. The message is one line that names the cause. */
public final class LiftException extends IOException {
    private static final long serialVersionUID = 1L;

    LiftException(String message) {
        super(message);
    }
}
