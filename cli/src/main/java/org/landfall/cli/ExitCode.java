package org.landfall.cli;

/** The exit codes, which scripts rely on. */
final class ExitCode {
    static final int DONE = 0;
    static final int FINDINGS = 1;
    static final int USAGE = 2;
    static final int BAD_INPUT = 3;
    static final int FAILURE = 4;

    private ExitCode() {}
}
