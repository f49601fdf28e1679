package org.landfall.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.landfall.InputException;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs one command, and turns each way that it can fail into one line and an exit code. */
public final class Main {
    private static final int MAX_CAUSES = 16;

    private final Console console;
    private final TopCommand top = new TopCommand();

    private Main(Console console) {
        this.console = console;
    }

    public static void main(String[] arguments) {
        Console console = Console.ofProcess();
        console.eraseProgressAtExit();
        System.exit(run(console, arguments));
    }

    /** Returns the exit code. */
    public static int run(Console console, String... arguments) {
        return new Main(console).guarded(arguments);
    }

    private int guarded(String[] arguments) {
        try {
            return dispatch(arguments);
        } catch (ParameterException wrong) {
            return fail(ExitCode.USAGE, explain(wrong), wrong);
        } catch (UsageException wrong) {
            return fail(ExitCode.USAGE, String.valueOf(wrong.getMessage()), wrong);
        } catch (InputException bad) {
            return fail(ExitCode.BAD_INPUT, String.valueOf(bad.getMessage()), bad);
        } catch (Destination.Failure failure) {
            return failure.isClosedPipe()
                    ? ExitCode.DONE
                    : fail(ExitCode.FAILURE, String.valueOf(failure.getMessage()), failure);
        } catch (IOException | RuntimeException | Error unexpected) {
            return failUnexpectedly(unexpected);
        }
    }

    /** An {@code OutOfMemoryError} can arrive wrapped: by a class initialiser, reflection, or a closing resource. */
    private int failUnexpectedly(Throwable problem) {
        Throwable cause = problem;
        for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
            String detail = String.valueOf(cause.getMessage());
            if (cause instanceof OutOfMemoryError && detail.contains("native thread")) {
                return fail(ExitCode.FAILURE, "the system allows no more threads; try --threads 1", problem);
            } else if (cause instanceof OutOfMemoryError || detail.contains("OutOfMemoryError")) {
                return fail(ExitCode.FAILURE, "out of memory; allow more with, for example, JAVA_OPTS=-Xmx8g", problem);
            } else if (cause instanceof InternalError && detail.contains("unsafe memory access")) {
                // The JVM's report of a SIGBUS in a mapped file.
                return fail(
                        ExitCode.BAD_INPUT, "an input file shrank or became unreadable during the analysis", problem);
            }
            cause = cause.getCause();
        }
        String advice = "; please report it, with the output of the same command and --verbose";
        return fail(ExitCode.FAILURE, "internal error (" + problem.getClass().getSimpleName() + ")" + advice, problem);
    }

    private int dispatch(String[] arguments) throws IOException {
        CommandLine parser = top.parser(arguments.length == 0 ? "" : arguments[0]);
        ParseResult parsed = parser.parseArgs(arguments);
        CommandLine chosen =
                parsed.hasSubcommand() ? parsed.subcommand().commandSpec().commandLine() : parser;
        if (top.help) {
            print(chosen.getUsageMessage(console.colour() ? Ansi.ON : Ansi.OFF));
        } else if (top.version) {
            print(String.join("\n", parser.getCommandSpec().version()) + "\n");
        } else if (chosen.getCommand() instanceof Subcommand command) {
            return command.run(console, top.verbose);
        } else {
            parser.usage(console.err(), Ansi.OFF);
            return ExitCode.USAGE;
        }
        return ExitCode.DONE;
    }

    private void print(String text) throws Destination.Failure {
        new Destination(null, Path.of(""), console).write(out -> out.write(text));
    }

    private static String explain(ParameterException wrong) {
        String hint = "see '" + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
        if (wrong instanceof UnmatchedArgumentException unmatched
                && !unmatched.getSuggestions().isEmpty()) {
            hint = "did you mean " + unmatched.getSuggestions().get(0) + "?";
        }
        return wrong.getMessage() + "; " + hint;
    }

    private int fail(int code, String message, Throwable cause) {
        console.message(message);
        if (top.verbose && code == ExitCode.FAILURE) {
            cause.printStackTrace(console.err());
        }
        return code;
    }
}
