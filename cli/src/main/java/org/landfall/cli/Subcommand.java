package org.landfall.cli;

import java.io.IOException;

/** A command, once its options are parsed. */
interface Subcommand {
    /** Returns the exit code. */
    int run(Console console, boolean verbose) throws IOException;
}
