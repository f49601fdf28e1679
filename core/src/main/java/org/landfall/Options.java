package org.landfall;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Loader;
import org.landfall.pipeline.Settings;

/** The settings of an analysis. Immutable: each {@code with} method returns a changed copy. */
public final class Options {
    int threads = Runtime.getRuntime().availableProcessors();
    boolean debugInfo = true;

    @Nullable
    Path debugFile;

    List<Path> debugDirectories = List.of(Path.of("/usr/lib/debug"));
    boolean exceptions = true;
    boolean tracing = true;
    boolean libraries;

    Path sysroot = Path.of("/");

    List<Path> libraryDirectories = List.of();
    List<Path> declarations = List.of();
    Consumer<String> progress = stage -> {};

    private Options() {}

    /** All cores, and debug files from {@code /usr/lib/debug}. */
    public static Options defaults() {
        return new Options();
    }

    /** The result does not depend on the number of threads. */
    public Options withThreads(int count) {
        if (count < 1) {
            throw new IllegalArgumentException("the number of threads must be at least 1, not " + count);
        }
        return changed(copy -> copy.threads = count);
    }

    /** Reads no DWARF and no detached symbols. */
    public Options withoutDebugInfo() {
        return changed(copy -> copy.debugInfo = false);
    }

    /** Takes debug information from this file, and looks for no other. */
    public Options withDebugFile(Path file) {
        return changed(copy -> copy.debugFile = file);
    }

    /** Looks for debug files under this directory, before those that are already set. */
    public Options withDebugDirectory(Path directory) {
        return changed(copy -> copy.debugDirectories = prepended(directory, debugDirectories));
    }

    /** Leaves exceptions out: the result has no unwind edges, no code that only they lead to, and no flows. */
    public Options withoutExceptions() {
        return changed(copy -> copy.exceptions = false);
    }

    /** Leaves pointer tracing out, which is faster. The bounds are wider, and nothing is {@link Confidence#LIKELY}. */
    public Options withoutTracing() {
        return changed(copy -> copy.tracing = false);
    }

    /** Also analyses the libraries that the binary needs, found as the loader finds them. */
    public Options withLibraries() {
        return changed(copy -> copy.libraries = true);
    }

    /** As {@link #withLibraries}, with {@code directory} in the place of the root of the file system. */
    public Options withSysroot(Path directory) {
        return withLibraries().changed(copy -> copy.sysroot = directory);
    }

    /** As {@link #withLibraries}, with {@code directory} put first in what would be {@code LD_LIBRARY_PATH}. */
    public Options withLibraryDirectory(Path directory) {
        return withLibraries().changed(copy -> copy.libraryDirectories = prepended(directory, libraryDirectories));
    }

    /** Reads what imports throw from this text file. It overrides the files that are already set. */
    public Options withDeclarations(Path file) {
        return changed(copy -> copy.declarations = prepended(file, declarations));
    }

    /** Calls {@code listener} with a few words as each stage begins, on the calling thread. */
    public Options withProgress(Consumer<String> listener) {
        return changed(copy -> copy.progress = listener);
    }

    Settings settings() {
        Loader.DebugSearch debug = new Loader.DebugSearch(debugInfo, debugFile, debugDirectories);
        return new Settings(
                threads, debug, exceptions, tracing, libraries, sysroot, libraryDirectories, declarations, progress);
    }

    private static List<Path> prepended(Path first, List<Path> rest) {
        return Stream.concat(Stream.of(first), rest.stream()).toList();
    }

    private Options changed(Consumer<Options> change) {
        Options copy = new Options();
        copy.threads = threads;
        copy.debugInfo = debugInfo;
        copy.debugFile = debugFile;
        copy.debugDirectories = debugDirectories;
        copy.exceptions = exceptions;
        copy.tracing = tracing;
        copy.libraries = libraries;
        copy.sysroot = sysroot;
        copy.libraryDirectories = libraryDirectories;
        copy.declarations = declarations;
        copy.progress = progress;
        change.accept(copy);
        return copy;
    }
}
