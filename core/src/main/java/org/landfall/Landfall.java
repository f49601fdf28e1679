package org.landfall;

import java.nio.file.Path;
import org.landfall.pipeline.Passes;
import org.landfall.support.BadFileException;

/** Where an analysis starts. The binary is only read, never run. */
public final class Landfall {
    private Landfall() {}

    /** Analyses an ELF executable or shared library with the default options. */
    public static Analysis analyse(Path binary) throws InputException {
        return analyse(binary, Options.defaults());
    }

    /**
     * Analyses an ELF executable or shared library.
     *
     * @throws InputException if the binary, or a file that the options name, cannot be read or is not supported
     * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
     */
    public static Analysis analyse(Path binary, Options options) throws InputException {
        try {
            return new Analysis(Passes.run(binary, options.settings()));
        } catch (BadFileException problem) {
            throw new InputException(problem);
        }
    }
}
