package org.landfall.lift;

import java.io.IOException;

/** A program cannot be lifted or rebuilt. The message is one line that names the cause. */
public final class LiftException extends IOException {
    private static final long serialVersionUID = 1L;

    private final boolean unsupportedInput;

    LiftException(String message) {
        this(message, false);
    }

    LiftException(String message, boolean unsupportedInput) {
        super(message);
        this.unsupportedInput = unsupportedInput;
    }

    /** Whether the fault lies with the program, not with the compiler or the libraries at hand. */
    public boolean isUnsupportedInput() {
        return unsupportedInput;
    }
}
