package org.landfall.cli.scan;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** A scan cannot start. The message is one line that names the file and the cause. */
public final class ScanInputException extends IOException {
    private static final long serialVersionUID = 1L;

    public ScanInputException(Object file, String cause) {
        super(file + ": " + cause);
    }

    public ScanInputException(Object file, IOException cause) {
        this(file, reason(cause));
    }

    /** The cause without the file's name. */
    static String reason(IOException problem) {
        if (problem instanceof NoSuchFileException) {
            return "no such file";
        } else if (problem instanceof AccessDeniedException) {
            return "permission denied";
        }
        return String.valueOf(problem instanceof FileSystemException named ? named.getReason() : problem.getMessage());
    }
}
