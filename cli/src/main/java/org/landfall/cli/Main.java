package org.landfall.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.landfall.InputException;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs one command, and turns each way that it can fail into one line and an exit code. */
public final class Main {
    private final Console console;
    private final TopCommand top = new TopCommand();

    private Main(Console console) {
        this.console = console;
    }

    public static void main(String[] arguments) {
        System.exit(run(Console.ofProcess(), arguments));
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
        } catch (OutOfMemoryError exhausted) {
            return fail(ExitCode.FAILURE, "out of memory; allow more with, for example, JAVA_OPTS=-Xmx8g", exhausted);
        } catch (IOException | RuntimeException | VirtualMachineError bug) {
            String advice = "; please report it, with the output of the same command and --verbose";
            return fail(ExitCode.FAILURE, "internal error (" + bug.getClass().getSimpleName() + ")" + advice, bug);
        }
    }

    private int dispatch(String[] arguments) throws IOException {
        CommandLine parser = top.parser(arguments.length == 0 ? "" : arguments[0]);
        ParseResult parsed = parser.parseArgs(arguments);
        CommandLine chosen =
                parsed.hasSubcommand() ? parsed.subcommand().commandSpec().commandLine() : parser;
        PrintWriter out = new PrintWriter(console.out(), true, StandardCharsets.UTF_8);
        if (top.help) {
            chosen.usage(out, console.colour() ? Ansi.ON : Ansi.OFF);
        } else if (top.version) {
            parser.printVersionHelp(out, Ansi.OFF);
        } else if (chosen.getCommand() instanceof Subcommand command) {
            return command.run(console, top.verbose);
        } else {
            parser.usage(console.err(), Ansi.OFF);
            return ExitCode.USAGE;
        }
        return ExitCode.DONE;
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
