package org.landfall.cli;

import java.io.IOException;
import org.landfall.Analysis;
import org.landfall.output.flows.HandlersJson;
import org.landfall.output.flows.HandlersText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "handlers",
        header = "Try ranges, pads and catch types, and what reaches each.",
        description = "Formats: text, json.",
        footer = {"  landfall handlers ./server", "  landfall handlers ./server --function main"})
final class HandlersCommand extends AnalysisCommand {
    @Option(names = "--all", description = "In text, also show the pads that only clean up, and every type.")
    private boolean all;

    @Mixin
    private FunctionOption function = new FunctionOption();

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        if (sink.format() == Format.JSON) {
            HandlersJson.write(sink.out(), analysis, function.select(analysis));
        } else {
            HandlersText.write(sink.text(), analysis, function.select(analysis), all || function.isGiven());
        }
    }
}
