package org.landfall.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Audit;
import org.landfall.Finding.Severity;
import org.landfall.cli.baseline.Baseline;
import org.landfall.cli.baseline.BaselineReader;
import org.landfall.cli.baseline.BaselineWriter;
import org.landfall.output.audit.AuditJson;
import org.landfall.output.audit.AuditReport;
import org.landfall.output.audit.AuditSarif;
import org.landfall.output.audit.AuditText;
import org.landfall.output.audit.SourceRoot;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "audit",
        header = "Exceptions that can end the program, each with a path.",
        description = {
            "Formats: text, json, sarif.",
            "Reads the libraries that the binary needs. Exits with 1 if there is an error that the baseline does not"
                    + " accept: an exception that is likely to end the program, and that no check on its way rules out."
        },
        footer = {
            "  landfall audit ./server",
            "  landfall audit ./server --write-baseline known.json",
            "  landfall audit ./server --baseline known.json -o audit.sarif"
        })
final class AuditCommand extends AnalysisCommand {
    @Option(
            names = "--all",
            description = "List everything, also the notes: bad_alloc, length_error, unknown imports and the like.")
    private boolean all;

    @Option(
            names = "--fail-on",
            paramLabel = "LEVEL",
            description = "The least severity that sets exit code 1: error (default), warning, note or never.")
    private String failOn = "error";

    @Option(names = "--baseline", paramLabel = "FILE", description = "Accept the findings that FILE lists.")
    private @Nullable Path baselineFile;

    @Option(names = "--write-baseline", paramLabel = "FILE", description = "Accept every finding, and list it in FILE.")
    private @Nullable Path newBaselineFile;

    @Option(names = "--no-libraries", description = "Do not read the libraries that the binary needs.")
    private boolean noLibraries;

    @Option(
            names = "--source-root",
            paramLabel = "DIR",
            description = "Name source files from DIR, as the compiler saw it (default: the working directory).")
    private Path sourceRoot = Path.of("");

    @Spec
    private @Nullable CommandSpec spec;

    private List<Severity> failing = List.of();
    private Baseline baseline = Baseline.EMPTY;
    private boolean failed;
    private boolean incomplete;

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.SARIF);
    }

    @Override
    public int run(Console console, boolean verbose) throws IOException {
        failing = failingSeverities();
        analysisOptions.readLibrariesUnless(noLibraries);
        Destination newBaseline = newBaselineDestination(console);
        try {
            baseline = readBaseline();
        } catch (BaselineReader.Unreadable unreadable) {
            console.message(String.valueOf(unreadable.getMessage()));
            return ExitCode.BAD_INPUT;
        }
        try {
            super.run(console, verbose);
        } catch (Destination.Failure failure) {
            // A reader that stops early must not turn a failed audit into a passed one.
            if (!failure.isClosedPipe()) {
                throw failure;
            }
        }
        if (incomplete) {
            String unwritten = newBaseline == null ? "" : ", and no baseline is written";
            console.message("a pass of the analysis failed, so findings may be missing" + unwritten);
            return ExitCode.FAILURE;
        } else if (newBaseline != null) {
            newBaseline.write(out -> BaselineWriter.write(out, baseline));
        }
        return exitCode();
    }

    private List<Severity> failingSeverities() {
        return switch (failOn.toLowerCase(Locale.ROOT)) {
            case "never" -> List.of();
            case "error" -> List.of(Severity.ERROR);
            case "warning" -> List.of(Severity.ERROR, Severity.WARNING);
            case "note" -> List.of(Severity.values());
            default -> throw new UsageException("--fail-on takes error, warning, note or never, not '" + failOn + "'");
        };
    }

    private @Nullable Destination newBaselineDestination(Console console) {
        CommandSpec command = Objects.requireNonNull(spec);
        Path output = command.findOption("--output").getValue();
        if (isSame(output, baselineFile) || isSame(output, newBaselineFile)) {
            throw new UsageException("cannot write " + output + ": it is the baseline");
        } else if (newBaselineFile == null) {
            return null;
        } else if (newBaselineFile.toString().equals("-")) {
            throw new UsageException("--write-baseline needs a file, since standard output takes the report");
        }
        return new Destination(
                newBaselineFile, command.positionalParameters().get(0).getValue(), console);
    }

    private static boolean isSame(@Nullable Path first, @Nullable Path second) {
        if (first == null || second == null) {
            return false;
        }
        try {
            return Files.isSameFile(
                    first.toAbsolutePath().normalize(), second.toAbsolutePath().normalize());
        } catch (IOException oneIsMissing) {
            return false;
        }
    }

    /** A file that is to be replaced is read too: its reasons are kept, and anything but a baseline is left alone. */
    private Baseline readBaseline() throws IOException {
        boolean replaces =
                newBaselineFile != null && Files.isRegularFile(newBaselineFile) && Files.size(newBaselineFile) > 0;
        Baseline replaced = newBaselineFile != null && replaces ? BaselineReader.read(newBaselineFile) : Baseline.EMPTY;
        return baselineFile == null ? replaced : BaselineReader.read(baselineFile);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        incomplete = analysis.hasFailedPass();
        Audit audit = Audit.of(analysis);
        SourceRoot root = new SourceRoot(sourceRoot);
        if (newBaselineFile != null) {
            baseline = baseline.updatedTo(analysis, audit.findings(), root);
        }
        Optional<AuditReport.Verdict> verdict = baselineFile == null && newBaselineFile == null
                ? Optional.empty()
                : Optional.of(baseline.verdictOn(analysis, audit.findings(), root));
        AuditReport report = new AuditReport(audit, verdict, all || failing.contains(Severity.NOTE), root);
        boolean warningsMatter = failing.contains(Severity.WARNING);
        failed = failing.stream().anyMatch(severity -> report.count(severity) > 0);
        switch (sink.format()) {
            case JSON -> AuditJson.write(sink.out(), analysis, report);
            case SARIF -> AuditSarif.write(sink.out(), analysis, report, warningsMatter);
            default -> AuditText.write(sink.text(), analysis, report, warningsMatter);
        }
    }

    @Override
    int exitCode() {
        return failed ? ExitCode.FINDINGS : ExitCode.DONE;
    }
}
