package org.landfall.output.calls;

import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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
            json.addresses("targets", set.addresses());
            json.strings("imports", set.imports());
            json.flag("mayLeaveFile", set.mayLeaveFile());
            json.addresses("returnsTo", graph.returnAddresses(set));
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
            Stream<Block> returning = blocks.stream().filter(Block::returns);
            json.addresses("sites", returning.mapToLong(Block::last).toArray());
            json.addresses("to", targets.addresses());
            json.numbers(
                    "viaSets", targets.sets().stream().mapToInt(this::numberOf).toArray());
            json.flag("mayLeaveFile", targets.mayLeaveFile());
        });
    }

    private void call(CallSite site) throws IOException {
        json.address("site", site.address());
        json.address("next", site.next());
        json.string("kind", site.isTailCall() ? "tailcall" : "call");
        json.word("status", site.status());
        json.string("method", site.method());
        List<Edge> callees = site.callees();
        json.addresses("to", targets(callees.stream()));
        json.strings(
                "imports",
                callees.stream().flatMap(edge -> edge.importName().stream()).toList());
        targetSet(site.targetSet());
        if (site.likelySet().isPresent()) {
            json.number("likelySet", numberOf(site.likelySet().get()));
        }
        if (site.isIndirect()) {
            Sources.write(json, site.source());
        }
    }

    /** Whether the block ends in a jump table, or in a non-local jump: that of {@code longjmp} or of the unwinder. */
    private static boolean jumpsWithin(Block block) {
        return block.indirect().isPresent()
                && (labels(block).length > 0 || resumed(block).isPresent());
    }

    /** The targets of a non-local jump. Unlike those of an indirect tail call, they are all in the file. */
    private static Optional<TargetSet> resumed(Block block) {
        return block.indirect().flatMap(IndirectTransfer::targetSet).filter(set -> !set.mayLeaveFile());
    }

    private static long[] labels(Block block) {
        return targets(block.edges().stream().filter(edge -> edge.kind() == Edge.Kind.JUMP && !edge.isUnreachable()));
    }

    private static long[] targets(Stream<Edge> edges) {
        return edges.flatMapToLong(edge -> edge.target().stream()).toArray();
    }

    private void jump(Block block) throws IOException {
        IndirectTransfer transfer = block.indirect().orElseThrow();
        json.address("site", block.last());
        json.word("status", transfer.status());
        json.string("method", transfer.method());
        json.addresses("to", labels(block));
        targetSet(resumed(block));
    }

    private void targetSet(Optional<TargetSet> set) throws IOException {
        if (set.isPresent()) {
            json.number("targetSet", numberOf(set.get()));
        }
    }

    private int numberOf(TargetSet set) {
        return sets.computeIfAbsent(set, key -> sets.size());
    }
}
