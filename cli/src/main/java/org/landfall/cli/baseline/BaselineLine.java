package org.landfall.cli.baseline;

/** A line of a baseline that accepts findings. */
sealed interface BaselineLine permits KnownFinding, FingerprintEntry, Suppression {
    Remarks remarks();

    /** What it accepts, in a few words. */
    String subject();
}
