package landfall;

import java.io.File;

/** A file cannot be applied, and nothing has been changed. The message names the file and the cause. */
public final class RefusedException extends Exception {
    private static final long serialVersionUID = 1L;

    RefusedException(File file, String cause) {
        super(file + ": " + cause);
    }
}
