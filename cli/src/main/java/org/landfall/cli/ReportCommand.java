package org.landfall.cli;

import java.io.IOException;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.output.report.ReportPage;
import picocli.CommandLine.Command;

@Command(
        name = "report",
        header = "An explorer for the browser, in one file that works offline.",
        description = "The summary, the audit's findings, each throw's way up the stack, what reaches each handler,"
                + " and every function as a graph. Format: html.",
        footer = "  landfall report ./server -o server.html")
final class ReportCommand extends AnalysisCommand {
    @Override
    List<Format> formats() {
        return List.of(Format.HTML);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        ReportPage.write(sink.out(), analysis);
    }
}
