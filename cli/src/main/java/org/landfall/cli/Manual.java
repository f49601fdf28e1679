package org.landfall.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the man page and the shell completion of the release archive from the commands' own descriptions. */
public final class Manual {
    private static final String CLOSING = """
            .SH ENVIRONMENT
            .TP
            .B JAVA_HOME
            The Java 17 or later to use, instead of the one on the PATH.
            .TP
            .B JAVA_OPTS
            Options for the JVM, such as \\-Xmx8g.
            .TP
            .B NO_COLOR
            Turns colour off.
            .TP
            .B XDG_CACHE_HOME
            Where a file that speeds up the start is kept, under landfall/. The default is ~/.cache.
            .SH EXIT STATUS
            .IP 0
            Done, perhaps with warnings.
            .IP 1
            The audit has findings.
            .IP 2
            Wrong usage.
            .IP 3
            The input cannot be read or is not supported.
            .IP 4
            Out of memory, the output cannot be written, or a bug.
            .SH SEE ALSO
            The manual and the JSON Schemas are in share/doc/landfall of the installation.
            """;

    private final StringBuilder page = new StringBuilder();

    private Manual() {}

    /** Takes the file for the man page, the file for the completion, and the date of the release. */
    public static void main(String[] arguments) throws IOException {
        CommandLine parser = new TopCommand().parser("");
        Files.writeString(Path.of(arguments[0]), new Manual().page(parser.getCommandSpec(), arguments[2]));
        Files.writeString(Path.of(arguments[1]), AutoComplete.bash("landfall", parser));
    }

    private String page(CommandSpec top, String date) {
        line(".TH LANDFALL 1 " + date + " \"" + top.version()[0] + "\"");
        line(".nh\n.ad l");
        line(".SH NAME\nlandfall \\- recover the control flow of an ELF binary, exceptions included");
        line(".SH SYNOPSIS\n.B landfall\n.I COMMAND\n[\\fIOPTION\\fR]... \\fIFILE\\fR");
        line(".SH DESCRIPTION");
        paragraphs(top.usageMessage().description());
        line(".SH OPTIONS");
        top.options().forEach(this::argument);
        line(".SH COMMANDS");
        top.subcommands().values().forEach(command -> command(command.getCommandSpec()));
        return page + CLOSING;
    }

    private void command(CommandSpec command) {
        String parameters = command.positionalParameters().stream()
                .map(parameter -> " " + parameter.paramLabel() + (parameter.isMultiValue() ? "..." : ""))
                .collect(Collectors.joining());
        line(".SS " + escaped(command.name() + parameters));
        paragraphs(command.usageMessage().header());
        paragraphs(command.usageMessage().description());
        command.positionalParameters().forEach(this::argument);
        command.options().stream()
                .filter(option -> !option.inherited() && !option.hidden())
                .forEach(this::argument);
        line(".PP\n.EX");
        List.of(command.usageMessage().footer()).forEach(example -> line(escaped(example)));
        line(".EE");
    }

    private void argument(ArgSpec argument) {
        String names = argument instanceof OptionSpec option ? String.join(", ", option.names()) + " " : "";
        boolean takesValue = argument.isPositional() || argument.arity().max() > 0;
        line(".TP\n\\fB" + escaped(names) + "\\fI" + escaped(takesValue ? argument.paramLabel() : "") + "\\fR");
        line(escaped(String.join(" ", argument.description())));
    }

    private void paragraphs(String[] texts) {
        for (String text : texts) {
            line(".PP\n" + escaped(text));
        }
    }

    private void line(String text) {
        page.append(text).append('\n');
    }

    /** Escapes text for roff. The leading zero-width character keeps a dot or a quote from starting a request. */
    private static String escaped(String text) {
        return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq");
    }
}
