package org.landfall.cli.scan;

/** What became of a file. */
public enum Status {
    ANALYSED,
    DUPLICATE,
    UNREADABLE,
    TIMED_OUT,
    OUT_OF_MEMORY,
    /** A bug in the analysis. */
    FAILED
}
