package org.landfall.cli;

import java.io.IOException;
import org.landfall.Analysis;
import org.landfall.output.cfg.FunctionsOutput;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "functions",
        header = "Every function, with the evidence for it.",
        description = "Entries, split-off parts, whether each returns, and what it throws. Formats: text, json.",
        footer = {"  landfall functions /usr/bin/apt-get", "  landfall functions ./server -o functions.json"})
final class FunctionsCommand extends AnalysisCommand {
    @Mixin
    private FunctionOption function = new FunctionOption();

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        if (sink.format() == Format.JSON) {
            FunctionsOutput.json(sink.out(), analysis, function.select(analysis));
        } else {
            FunctionsOutput.text(sink.text(), function.select(analysis));
        }
    }
}
