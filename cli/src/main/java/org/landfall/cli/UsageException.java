package org.landfall.cli;

/** The command line asks for something that cannot be done. The message is the whole explanation. */
final class UsageException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    UsageException(String message) {
        super(message);
    }
}
