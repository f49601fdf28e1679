package org.landfall.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.Options;
import picocli.CommandLine.Option;

/** The options that change how a binary is analysed. */
final class AnalysisOptions {
    @Option(names = "--threads", paramLabel = "N", description = "Threads to use (default: all cores).")
    private @Nullable Integer threads;

    @Option(names = "--no-debug-info", description = "Read no DWARF and no detached symbols.")
    private boolean noDebugInfo;

    @Option(names = "--debug-file", paramLabel = "FILE", description = "Take debug information from FILE.")
    private @Nullable Path debugFile;

    @Option(
            names = "--debug-dir",
            paramLabel = "DIR",
            description = "Look for debug files under DIR, then under /usr/lib/debug. May be repeated.")
    private List<Path> debugDirectories = new ArrayList<>();

    @Option(names = "--libraries", description = "Follow exceptions through the libraries that the binary needs.")
    private boolean libraries;

    @Option(
            names = "--sysroot",
            paramLabel = "DIR",
            description = "Find libraries as if DIR were the root directory. Implies --libraries.")
    private @Nullable Path sysroot;

    @Option(
            names = "--library-dir",
            paramLabel = "DIR",
            description = "Look for libraries in DIR, before LD_LIBRARY_PATH. Implies --libraries. May be repeated.")
    private List<Path> libraryDirectories = new ArrayList<>();

    @Option(
            names = "--declarations",
            paramLabel = "FILE",
            description = "Read what imports throw from FILE, in lines such as 'db::open: std::runtime_error'."
                    + " May be repeated.")
    private List<Path> declarations = new ArrayList<>();

    @Option(names = "--no-exceptions", description = "Leave out unwind edges and the code that only they lead to.")
    private boolean noExceptions;

    @Option(names = "--no-tracing", description = "Do not trace pointers: give the bounds alone, sooner.")
    private boolean noTracing;

    /** Reads libraries unless the user has turned that off, which no option for them may contradict. */
    void readLibrariesUnless(boolean turnedOff) {
        if (turnedOff && (libraries || sysroot != null || !libraryDirectories.isEmpty())) {
            throw new UsageException("--no-libraries contradicts --libraries, --sysroot and --library-dir");
        }
        libraries = !turnedOff;
    }

    Options toOptions() {
        if (threads != null && threads < 1) {
            throw new UsageException("--threads needs a number from 1 up, not " + threads);
        } else if (noDebugInfo && debugFile != null) {
            throw new UsageException("--debug-file and --no-debug-info contradict each other");
        }
        Options options =
                threads == null ? Options.defaults() : Options.defaults().withThreads(threads);
        options = noDebugInfo ? options.withoutDebugInfo() : options;
        options = noTracing ? options.withoutTracing() : options;
        options = debugFile == null ? options : options.withDebugFile(debugFile);
        for (int index = debugDirectories.size() - 1; index >= 0; index--) {
            options = options.withDebugDirectory(directory("--debug-dir", debugDirectories.get(index)));
        }
        return withExceptionOptions(options);
    }

    private Options withExceptionOptions(Options base) {
        Options options = noExceptions ? base.withoutExceptions() : base;
        options = libraries ? options.withLibraries() : options;
        options = sysroot == null ? options : options.withSysroot(directory("--sysroot", sysroot));
        List<Path> directories = librarySearchPath();
        for (int index = directories.size() - 1; index >= 0; index--) {
            options = options.withLibraryDirectory(directories.get(index));
        }
        for (Path file : declarations) {
            options = options.withDeclarations(file);
        }
        return options;
    }

    /** {@code LD_LIBRARY_PATH} describes this machine, so it does not apply to a sysroot. */
    private List<Path> librarySearchPath() {
        List<Path> directories = new ArrayList<>();
        libraryDirectories.forEach(each -> directories.add(directory("--library-dir", each)));
        String inherited = System.getenv("LD_LIBRARY_PATH");
        if (inherited != null && !inherited.isEmpty() && sysroot == null && (libraries || !directories.isEmpty())) {
            Stream.of(inherited.split("[:;]", -1)).map(Path::of).forEach(directories::add);
        }
        return directories;
    }

    static Path directory(String option, Path path) {
        if (!Files.isDirectory(path)) {
            throw new UsageException(option + " " + path + ": no such directory");
        }
        return path;
    }
}
