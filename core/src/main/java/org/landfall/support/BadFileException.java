package org.landfall.support;

import java.io.IOException;
import java.nio.file.Path;

/** A whole file cannot be used. The message names the file and the cause. */
public final class BadFileException extends IOException {
    private static final long serialVersionUID = 1L;

    public BadFileException(Path file, String cause) {
        super(file + ": " + cause);
    }
}
