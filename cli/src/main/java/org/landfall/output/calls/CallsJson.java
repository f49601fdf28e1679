package org.landfall.output.calls;

import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.CallFigures;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.ReturnTargets;
import org.landfall.TargetSet;
import org.landfall.output.Json;
import org.landfall.output.Sources;
import org.landfall.output.Words;

/** The call graph as JSON, with all that a control-flow-integrity policy needs. Sets are numbered as they are used. */
public final class CallsJson {
    private final Json json;
    private final CallGraph graph;
    private final Map<TargetSet, Integer> sets = new LinkedHashMap<>();

    private CallsJson(Json json, CallGraph graph) {
        this.json = json;
        this.graph = graph;
    }

    public static void write(Writer out, Analysis analysis, CallGraph graph, List<Function> functions)
            throws IOException {
        Json.document(out, analysis, json -> new CallsJson(json, graph).all(functions));
    }

    private void all(List<Function> functions) throws IOException {
        json.object("figures", unused -> figures(graph.figures()));
        json.objects("functions", functions, this::function);
        json.objects("targetSets", sets.keySet(), set -> {
            json.string("method", set.method());
            addresses("targets", set.addresses());
            json.strings("imports", set.imports());
            json.flag("mayLeaveFile", set.mayLeaveFile());
            addresses("returnsTo", graph.returnAddresses(set));
        });
    }

    private void figures(CallFigures figures) throws IOException {
        json.number("openCalls", figures.openCalls());
        json.number("describedCalls", figures.describedCalls());
        json.number("typedCalls", figures.typedCalls());
        json.number("listedCalls", figures.listedCalls());
        json.number("importCalls", figures.importCalls());
        json.number("tableJumps", figures.tableJumps());
        json.number("returns", figures.returns());
        averages("base", figures.base());
        averages("untyped", figures.untyped());
        averages("refined", figures.refined());
    }

    private void averages(String field, CallFigures.Averages averages) throws IOException {
        json.object(field, unused -> {
            json.decimal("calls", averages.calls());
            json.decimal("returns", averages.returns());
            json.decimal("branches", averages.branches());
        });
    }

    private void function(Function function) throws IOException {
        json.function(function);
        json.objects("calls", graph.callsIn(function), this::call);
        List<Block> blocks = List.copyOf(function.blocks());
        json.objects("jumps", blocks.stream().filter(CallsJson::jumpsWithin).toList(), this::jump);
        ReturnTargets targets = graph.returnsOf(function);
        json.object("returns", unused -> {
            addresses(
                    "sites",
                    blocks.stream()
                            .filter(Block::returns)
                            .mapToLong(Block::last)
                            .toArray());
            addresses("to", targets.addresses());
            json.list("viaSets", targets.sets(), set -> json.index(numberOf(set)));
            json.flag("mayLeaveFile", targets.mayLeaveFile());
        });
    }

    private void call(CallSite site) throws IOException {
        json.address("site", site.address());
        json.address("next", site.next());
        json.string("kind", site.isTailCall() ? "tailcall" : "call");
        json.string("status", Words.of(site.status()));
        json.string("method", site.method());
        List<Edge> callees = site.callees();
        addresses(
                "to",
                callees.stream().flatMapToLong(edge -> edge.target().stream()).toArray());
        json.strings(
                "imports",
                callees.stream().flatMap(edge -> edge.importName().stream()).toList());
        if (site.targetSet().isPresent()) {
            json.number("targetSet", numberOf(site.targetSet().get()));
        }
        if (site.isIndirect()) {
            Sources.write(json, site.source());
        }
    }

    /** Jump tables, and the jumps of {@code longjmp} and the unwinder into frames that are already there. */
    private static boolean jumpsWithin(Block block) {
        return block.indirect()
                .filter(transfer -> labels(block).length > 0
                        || transfer.targetSet()
                                .filter(set -> !set.mayLeaveFile())
                                .isPresent())
                .isPresent();
    }

    private static long[] labels(Block block) {
        return block.edges().stream()
                .filter(edge -> edge.kind() == Edge.Kind.JUMP && !edge.isUnreachable())
                .flatMapToLong(edge -> edge.target().stream())
                .toArray();
    }

    private void jump(Block block) throws IOException {
        IndirectTransfer transfer = block.indirect().orElseThrow();
        json.address("site", block.last());
        json.string("status", Words.of(transfer.status()));
        json.string("method", transfer.method());
        addresses("to", labels(block));
        TargetSet resumed =
                transfer.targetSet().filter(set -> !set.mayLeaveFile()).orElse(null);
        if (resumed != null) {
            json.number("targetSet", numberOf(resumed));
        }
    }

    private int numberOf(TargetSet set) {
        return sets.computeIfAbsent(set, key -> sets.size());
    }

    private void addresses(String field, long[] addresses) throws IOException {
        json.list(field, Arrays.stream(addresses).boxed().toList(), address -> json.element(address));
    }
}
