package org.landfall.exceptions.findings;

import org.jspecify.annotations.Nullable;

/**
 * How sure and how serious a hazard is.
 *
 * @param fold for a note, why it is no more than that
 */
public record Rating(
        Confidence confidence, Severity severity, @Nullable Fold fold) {
    public enum Confidence {
        CERTAIN,
        LIKELY,
        BOUNDED,
        UNKNOWN_IMPORT
    }

    public enum Severity {
        ERROR,
        WARNING,
        NOTE
    }

    public enum Fold {
        ALLOCATION,
        UNKNOWN_IMPORT,
        LIBRARY_CHECK,
        PRESUMED_NOEXCEPT,
        RULED_OUT
    }
}
