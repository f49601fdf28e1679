package org.landfall.cli;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.output.Text;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that analyses one binary and writes one result. */
abstract class AnalysisCommand implements Subcommand {
    private static final int MAX_WARNINGS = 10;

    /** What a command writes to. */
    record Sink(Format format, Writer out, boolean colour) {
        Text text() {
            return new Text(out, colour);
        }
    }

    @Parameters(paramLabel = "BINARY", description = "An ELF executable or shared library.")
    private Path binary = Path.of("");

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "The output format (default: from the extension of -o, else text).")
    private @Nullable String format;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to FILE, not to standard output.")
    private @Nullable Path output;

    @Mixin
    AnalysisOptions analysisOptions = new AnalysisOptions();

    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON);
    }

    /** Whether tracing can change what the command writes. */
    boolean needsTracing() {
        return true;
    }

    /** Writes the result. Wrong usage must be found before anything is written. */
    abstract void write(Analysis analysis, Sink sink) throws IOException;

    /** The exit code, once the result is written. */
    int exitCode() {
        return ExitCode.DONE;
    }

    @Override
    public int run(Console console, boolean verbose) throws IOException {
        Format chosen = Format.choose(format, output, formats());
        Destination destination = new Destination(output, binary, console);
        Options options = analysisOptions.toOptions().withProgress(stage -> console.progress(binary + ": " + stage));
        Analysis analysis = Landfall.analyse(binary, needsTracing() ? options : options.withoutTracing());
        console.progress("");
        destination.write(out -> write(analysis, new Sink(chosen, out, destination.colour())));
        warn(analysis.warnings(), console, verbose);
        return exitCode();
    }

    static void warn(List<String> warnings, Console console, boolean all) {
        int shown = all ? warnings.size() : Math.min(MAX_WARNINGS, warnings.size());
        warnings.subList(0, shown).forEach(warning -> console.message("warning: " + warning));
        if (shown < warnings.size()) {
            console.message("warning: and " + (warnings.size() - shown) + " more; --verbose shows them");
        }
    }
}
