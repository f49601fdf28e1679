package org.landfall;

import java.io.IOException;

/** An input cannot be read or is not supported. The message is one line that names the file and the cause. */
public final class InputException extends IOException {
    private static final long serialVersionUID = 1L;

    InputException(IOException cause) {
        super(cause.getMessage(), cause);
    }
}
