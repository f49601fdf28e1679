package org.landfall.pipeline;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.landfall.image.Loader;

/**
 * What the user chose for an analysis.
 *
 * @param exceptions false to leave out unwind edges, the code that only they lead to, and all flows
 * @param tracing whether pointers are traced, which gives the likely tier
 * @param libraries whether the libraries that the binary needs are analysed too
 * @param progress is told the name of each pass as it begins
 */
public record Settings(
        int threads,
        Loader.DebugSearch debug,
        boolean exceptions,
        boolean tracing,
        boolean libraries,
        Path sysroot,
        List<Path> libraryDirectories,
        List<Path> declarations,
        Consumer<String> progress) {}
