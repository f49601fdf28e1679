package org.landfall;

import java.nio.file.Path;
import org.landfall.support.Warnings;

/**
 * Something that could not be read or analysed.
 *
 * @param file the binary, or the library of it that the warning is about
 * @param message one line, which may quote names from the file
 */
public record Warning(Kind kind, Path file, String message) {
    public enum Kind {
        /** A table of the file is damaged. It costs only what that table describes. */
        DAMAGE,
        /** A library or a debug file was not found, or belongs to another build. */
        MISSING_FILE,
        /** A line of a declarations file fits no import. */
        UNUSED_DECLARATION,
        /** A linked-in runtime was not recognised, or some code keeps no known calling convention. */
        UNRECOGNISED_CODE,
        /** A fault of Landfall's cost one part of the result its precision. The result is still safe. */
        INTERNAL_ERROR,
        /** A fault of Landfall's ended a pass early, so throws and landings may be missing without a mark. */
        FAILED_PASS
    }

    static Warning of(Warnings.Entry entry, Path file) {
        Kind kind =
                switch (entry.kind()) {
                    case DAMAGE -> Kind.DAMAGE;
                    case MISSING_FILE -> Kind.MISSING_FILE;
                    case UNUSED_DECLARATION -> Kind.UNUSED_DECLARATION;
                    case UNRECOGNISED_CODE -> Kind.UNRECOGNISED_CODE;
                    case INTERNAL_ERROR -> Kind.INTERNAL_ERROR;
                    case FAILED_PASS -> Kind.FAILED_PASS;
                };
        return new Warning(kind, file, entry.message());
    }
}
