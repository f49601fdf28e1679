package org.landfall.cli;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.CallGraph;
import org.landfall.Function;
import org.landfall.output.calls.CallsDrawing;
import org.landfall.output.calls.CallsJson;
import org.landfall.output.calls.CallsText;
import org.landfall.output.calls.ReasonsText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "calls",
        header = "The call graph, indirect targets and return targets.",
        description = "As text, how precise the graph is; with --function, that function's calls and returns."
                + " DWARF types narrow the targets where there are any. Formats: text, json, dot, graphml.",
        footer = {
            "  landfall calls ./server",
            "  landfall calls ./server --function dispatch",
            "  landfall calls ./server --why Parser::run",
            "  landfall calls ./server --debug-file server.debug -o policy.json"
        })
final class CallsCommand extends AnalysisCommand {
    @Mixin
    private FunctionOption function = new FunctionOption();

    @Option(
            names = "--why",
            paramLabel = "F",
            description = "List the calls that may reach function F, each with the reason. Text only.")
    private @Nullable String why;

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.DOT, Format.GRAPHML);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        List<Function> functions = function.select(analysis);
        CallGraph graph = CallGraph.of(analysis);
        if (why != null && sink.format() != Format.TEXT) {
            throw new UsageException("--why writes text only; in JSON, each target set has its method");
        } else if (why != null) {
            for (Function target : FunctionOption.find(why, analysis)) {
                new ReasonsText(sink.text(), analysis, graph).write(target, functions);
            }
        } else if (sink.format() == Format.JSON) {
            CallsJson.write(sink.out(), analysis, graph, functions);
        } else if (sink.format() == Format.DOT) {
            CallsDrawing.dot(sink.out(), analysis, graph, functions);
        } else if (sink.format() == Format.GRAPHML) {
            CallsDrawing.graphMl(sink.out(), analysis, graph, functions);
        } else if (function.isGiven()) {
            new CallsText(sink.text(), analysis, graph).functions(functions);
        } else {
            new CallsText(sink.text(), analysis, graph).summary();
        }
    }
}
