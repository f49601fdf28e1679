package org.landfall.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cli.scan.FileList;
import org.landfall.cli.scan.Scan;
import org.landfall.cli.scan.ScanInputException;
import org.landfall.output.Words;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "scan",
        header = "One JSON line for each ELF file under some folders.",
        description = "A line has the file's summary and audit findings, or why it could not be analysed. If the output"
                + " file exists, the scan resumes: it adds the lines that are missing.",
        footer = {
            "  landfall scan ./rootfs -o rootfs.jsonl",
            "  find /usr/lib -name '*.so*' | landfall scan - -o libraries.jsonl"
        })
final class ScanCommand implements Subcommand {
    private static final Path STANDARD = Path.of("-");

    @Parameters(paramLabel = "PATH", description = "A folder or a file; - reads a list of them from standard input.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = "--files-from",
            paramLabel = "FILE",
            description = "Also scan the paths in FILE: one a line, or separated by NUL.")
    private @Nullable Path list;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Add to FILE, not to standard output.")
    private Path output = STANDARD;

    @Option(
            names = "--time-limit",
            paramLabel = "SECONDS",
            description = "Give up on a file after this long (default: 300; 0 for no limit).")
    private double seconds = 300;

    @Option(names = "--all", description = "List the audit's notes too.")
    private boolean all;

    @Mixin
    private AnalysisOptions analysisOptions = new AnalysisOptions();

    @Spec
    private @Nullable CommandSpec spec;

    @Override
    public int run(Console console, boolean verbose) throws IOException {
        Scan scan = new Scan(settings(), console::progress);
        // Only for its checks: a scan adds to its file, and does not replace it.
        var unused = new Destination(output, Objects.requireNonNullElse(list, STANDARD), console);
        try {
            write(scan, roots(), console);
        } catch (ScanInputException bad) {
            console.message(String.valueOf(bad.getMessage()));
            return ExitCode.BAD_INPUT;
        } catch (IOException problem) {
            throw new Destination.Failure(output.equals(STANDARD) ? "the output" : output.toString(), problem);
        }
        if (scan.changed() > 0) {
            console.message("warning: " + Words.count(scan.changed(), "file") + " changed after " + output
                    + " described them; name another output to analyse them again");
        }
        console.message(scan.tally());
        return ExitCode.DONE;
    }

    private Scan.Settings settings() {
        CommandSpec command = Objects.requireNonNull(spec);
        if (paths.isEmpty() && list == null) {
            throw new UsageException("give a folder or a file to scan, or - for a list on standard input");
        } else if (command.findOption("--debug-file").getValue() != null) {
            throw new UsageException("--debug-file fits one binary; use --debug-dir with scan");
        } else if (!Double.isFinite(seconds) || seconds < 0) {
            throw new UsageException("--time-limit needs a number of seconds from 0 up, not " + seconds);
        }
        Integer threads = command.findOption("--threads").getValue();
        return new Scan.Settings(
                analysisOptions.toOptions(),
                threads == null ? Runtime.getRuntime().availableProcessors() : threads,
                Duration.ofMillis((long) Math.ceil(seconds * 1000)),
                all);
    }

    private List<Path> roots() throws ScanInputException {
        List<Path> roots = new ArrayList<>();
        for (Path path : paths) {
            if (path.equals(STANDARD)) {
                roots.addAll(listed(path));
            } else if (Files.notExists(path) || path.toString().isEmpty()) {
                throw new ScanInputException(path, "no such file or folder");
            } else {
                roots.add(path);
            }
        }
        if (list != null) {
            roots.addAll(listed(list));
        }
        return roots;
    }

    private static List<Path> listed(Path source) throws ScanInputException {
        String name = source.equals(STANDARD) ? "standard input" : source.toString();
        byte[] content;
        try {
            content = source.equals(STANDARD) ? System.in.readAllBytes() : Files.readAllBytes(source);
        } catch (IOException problem) {
            throw new ScanInputException(name, problem);
        }
        return FileList.parse(name, content);
    }

    private void write(Scan scan, List<Path> roots, Console console) throws IOException {
        if (output.equals(STANDARD)) {
            scan.toStream(roots, console.out());
        } else if (Files.exists(output) && !Files.isRegularFile(output)) {
            try (OutputStream device = Files.newOutputStream(output, StandardOpenOption.APPEND)) {
                scan.toStream(roots, device);
            }
        } else {
            scan.toFile(roots, output);
        }
    }
}
