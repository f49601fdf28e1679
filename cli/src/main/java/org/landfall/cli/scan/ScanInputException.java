package org.landfall.cli.scan;

import java.io.IOException;
import org.landfall.output.Words;

/** A scan cannot start. The message is one line that names the file and the cause. */
public final class ScanInputException extends IOException {
    private static final long serialVersionUID = 1L;

    public ScanInputException(Object file, String cause) {
        super(file + ": " + cause);
    }

    public ScanInputException(Object file, IOException cause) {
        this(file, Words.reason(cause));
    }
}
