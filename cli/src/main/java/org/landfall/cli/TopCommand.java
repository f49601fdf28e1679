package org.landfall.cli;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line as a whole. */
@Command(
        name = "landfall",
        description = "Recovers the control flow of an ELF binary, stripped or not, including where every C++"
                + " exception can land.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "  landfall cfg /usr/bin/apt-get",
            "  landfall throws ./server --type std::runtime_error",
            "  landfall handlers ./server --function main",
            "",
            "'landfall COMMAND --help' explains a command.",
            "Exit codes: 0 done, 1 audit findings, 2 wrong usage, 3 unreadable input,",
            "4 out of memory or another failure."
        })
final class TopCommand {
    /** In the order of the help text. */
    private static final List<Map.Entry<String, Supplier<Subcommand>>> COMMANDS = List.of(
            Map.entry("cfg", CfgCommand::new),
            Map.entry("throws", ThrowsCommand::new),
            Map.entry("handlers", HandlersCommand::new),
            Map.entry("calls", CallsCommand::new),
            Map.entry("classes", ClassesCommand::new),
            Map.entry("eicfg", EicfgCommand::new),
            Map.entry("audit", AuditCommand::new),
            Map.entry("scan", ScanCommand::new),
            Map.entry("report", ReportCommand::new),
            Map.entry("functions", FunctionsCommand::new),
            Map.entry("lift", LiftCommand::new));

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    @Option(names = "--verbose", scope = ScopeType.INHERIT, description = "Show every warning, and stack traces.")
    boolean verbose;

    /** Picocli's reflection slows the start, so if {@code name} is a command, only that one is added. */
    CommandLine parser(String name) {
        CommandLine parser = new CommandLine(this);
        String release = TopCommand.class.getPackage().getImplementationVersion();
        parser.getCommandSpec().version("landfall " + (release == null ? "(unpackaged build)" : release));
        boolean known = COMMANDS.stream().anyMatch(command -> command.getKey().equals(name));
        for (Map.Entry<String, Supplier<Subcommand>> command : COMMANDS) {
            if (!known || command.getKey().equals(name)) {
                parser.addSubcommand(command.getValue().get());
            }
        }
        parser.getSubcommands().values().forEach(TopCommand::addHeadings);
        addHeadings(parser);
        return parser.setExpandAtFiles(false);
    }

    private static void addHeadings(CommandLine command) {
        command.getCommandSpec().usageMessage().abbreviateSynopsis(true).footerHeading("%nExamples:%n");
    }
}
