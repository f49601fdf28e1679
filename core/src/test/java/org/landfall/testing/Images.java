package org.landfall.testing;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.format.elf.ElfLoader;
import org.landfall.image.Image;
import org.landfall.image.Loader;
import org.landfall.pipeline.Passes;
import org.landfall.pipeline.Settings;
import org.landfall.support.BadFileException;
import org.landfall.support.InputFiles;

/** Loads binaries for the tests of single readers. */
public final class Images {
    private Images() {}

    public static Image load(Path binary) throws BadFileException {
        return load(binary, InputFiles.map(binary));
    }

    public static Image load(Path name, ByteBuffer bytes) throws BadFileException {
        return new ElfLoader().load(name, bytes, Loader.DebugSearch.NONE);
    }

    /** The exception flow of a binary as the pipeline computes it, without debug information. */
    public static ExceptionFlow flowOf(Path binary) throws BadFileException {
        return Passes.run(
                binary,
                new Settings(
                        1,
                        Loader.DebugSearch.NONE,
                        true,
                        true,
                        false,
                        Path.of("/"),
                        List.of(),
                        List.of(),
                        stage -> {}));
    }
}
