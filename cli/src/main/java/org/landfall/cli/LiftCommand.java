package org.landfall.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.lift.Clang;
import org.landfall.lift.LiftException;
import org.landfall.lift.Lifting;
import org.landfall.output.summary.LiftText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "lift",
        header = "LLVM IR that still throws and catches when it is rebuilt.",
        description = "Lifts a dynamically linked x86-64 executable. A summary goes to standard error.",
        footer = {"  landfall lift ./server -o server.ll", "  landfall lift ./server --rebuild server.new -O0"})
final class LiftCommand implements Subcommand {
    private static final int DEFAULT_LEVEL = 2;
    private static final int MAX_LEVEL = 3;

    @Parameters(paramLabel = "BINARY", description = "An ELF executable.")
    private Path binary = Path.of("");

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write the IR to FILE (default: standard output, unless --rebuild is given).")
    private @Nullable Path output;

    @Option(names = "--rebuild", paramLabel = "EXE", description = "Also compile the IR to the executable EXE.")
    private @Nullable Path executable;

    @Option(
            names = {"-O", "--opt-level"},
            paramLabel = "LEVEL",
            description = "The optimisation level of --rebuild, from 0 to 3 (default: " + DEFAULT_LEVEL + ").")
    private @Nullable Integer level;

    @Option(names = "--clang", paramLabel = "FILE", description = "The compiler for --rebuild (default: from PATH).")
    private @Nullable Path compiler;

    @Mixin
    private AnalysisOptions analysisOptions = new AnalysisOptions();

    @Override
    public int run(Console console, boolean verbose) throws IOException {
        checkUsage();
        Destination destination = new Destination(output, binary, console);
        Options options = analysisOptions.toOptions().withProgress(stage -> console.progress(binary + ": " + stage));
        try {
            Clang clang = executable == null ? null : findCompiler();
            Analysis analysis = Landfall.analyse(binary, options);
            console.progress(binary + ": lifting");
            Lifting lifting = Lifting.of(analysis);
            console.progress("");
            if (output != null || executable == null) {
                destination.write(lifting::writeTo);
            }
            report(analysis, lifting, console, verbose);
            if (clang != null && executable != null) {
                rebuild(clang, lifting, executable, console);
            }
            return ExitCode.DONE;
        } catch (LiftException problem) {
            console.message(String.valueOf(problem.getMessage()));
            return problem.isUnsupportedInput() ? ExitCode.BAD_INPUT : ExitCode.FAILURE;
        }
    }

    private void checkUsage() {
        if (executable == null) {
            if (level != null || compiler != null) {
                throw new UsageException("--opt-level and --clang need --rebuild");
            }
        } else if (level != null && (level < 0 || level > MAX_LEVEL)) {
            throw new UsageException("--opt-level needs a number from 0 to " + MAX_LEVEL + ", not " + level);
        } else if (executable.toString().equals("-")) {
            throw new UsageException("--rebuild needs the name of a file");
        } else if (output != null && whole(output).equals(whole(executable))) {
            throw new UsageException("-o and --rebuild name the same file");
        } else {
            Destination.check(executable, binary);
        }
    }

    private static Path whole(Path path) {
        return path.toAbsolutePath().normalize();
    }

    private Clang findCompiler() throws LiftException {
        return compiler == null ? Clang.find() : Clang.at(compiler);
    }

    private static void report(Analysis analysis, Lifting lifting, Console console, boolean verbose) {
        List<String> warnings = new ArrayList<>(analysis.warnings());
        warnings.addAll(lifting.warnings());
        warnings.addAll(LiftText.refusals(lifting));
        AnalysisCommand.warn(warnings, console, verbose);
        console.message(LiftText.summary(lifting));
    }

    private void rebuild(Clang clang, Lifting lifting, Path target, Console console) throws IOException {
        console.progress(target + ": compiling");
        try {
            clang.rebuild(lifting, target, level == null ? DEFAULT_LEVEL : level);
        } catch (LiftException explained) {
            throw explained;
        } catch (IOException problem) {
            throw new Destination.Failure(target.toString(), problem);
        }
        console.progress("");
    }
}
