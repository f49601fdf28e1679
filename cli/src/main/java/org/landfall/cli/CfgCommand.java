package org.landfall.cli;

import java.io.IOException;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.Function;
import org.landfall.output.cfg.CfgDot;
import org.landfall.output.cfg.CfgJson;
import org.landfall.output.cfg.Listing;
import org.landfall.output.summary.SummaryText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "cfg",
        header = "The control-flow graph, unwind edges included.",
        description = "As text, a summary of the whole analysis; with --function, an annotated listing."
                + " Formats: text, json, dot.",
        footer = {
            "  landfall cfg /usr/bin/apt-get",
            "  landfall cfg ./server --function main",
            "  landfall cfg ./server --function 0x1130 -o main.dot",
            "  landfall cfg ./server -o graph.json"
        })
final class CfgCommand extends AnalysisCommand {
    @Mixin
    private FunctionOption function = new FunctionOption();

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.DOT);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        List<Function> functions = function.select(analysis);
        if (sink.format() == Format.JSON) {
            CfgJson.write(sink.out(), analysis, functions);
        } else if (sink.format() == Format.DOT) {
            CfgDot.write(sink.out(), analysis, functions, function.isGiven());
        } else if (function.isGiven()) {
            Listing.write(sink.text(), analysis, functions);
        } else {
            SummaryText.write(sink.text(), analysis);
        }
    }
}
