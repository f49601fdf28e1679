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
        /** A line of a declarations file fits no import, or names a type that nothing defines. */
        UNUSED_DECLARATION,
        /** Some code keeps no known calling convention. */
        UNRECOGNISED_CODE,
        /** A fault of Landfall's cost a part of the result its precision, or left one function unresolved. */
        INTERNAL_ERROR,
        /** A pass ended early, or did not recognise a linked-in runtime. Every function of the file is unresolved. */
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
