package org.landfall.cli;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Confidence;
import org.landfall.Function;
import org.landfall.StateGraph;
import org.landfall.output.eicfg.EicfgDot;
import org.landfall.output.eicfg.EicfgGraphMl;
import org.landfall.output.eicfg.EicfgJson;
import org.landfall.output.eicfg.EicfgText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "eicfg",
        header = "The instruction-level graph with exception-state labels.",
        description =
                "As text, the size of the graph and what exceptions add to it. Formats: text, json, dot, graphml.",
        footer = {
            "  landfall eicfg /usr/bin/apt-get",
            "  landfall eicfg ./server --from parse -o parse.dot",
            "  landfall eicfg ./server -o graph.graphml"
        })
final class EicfgCommand extends AnalysisCommand {
    @Option(
            names = "--from",
            paramLabel = "F",
            description = "Start at this function: a name, mangled or not, or an address in it.")
    private @Nullable String from;

    @Mixin
    private TierOption tier = new TierOption();

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.DOT, Format.GRAPHML);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        List<Function> start = from == null ? List.of() : FunctionOption.find(from, analysis);
        StateGraph graph = StateGraph.of(analysis, start, tier.orElse(Confidence.BOUNDED));
        switch (sink.format()) {
            case JSON -> EicfgJson.write(sink.out(), analysis, graph);
            case DOT -> EicfgDot.write(sink.out(), analysis, graph);
            case GRAPHML -> EicfgGraphMl.write(sink.out(), graph);
            default -> EicfgText.write(sink.text(), analysis, start, graph.counts());
        }
    }
}
