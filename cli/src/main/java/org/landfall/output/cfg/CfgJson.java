package org.landfall.output.cfg;

import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.TargetSet;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** The control-flow graph as JSON. Target sets are numbered as they are first used, and written last. */
public final class CfgJson {
    private final Json json;
    private final Map<TargetSet, Integer> sets = new LinkedHashMap<>();

    private CfgJson(Json json) {
        this.json = json;
    }

    public static void write(Writer out, Analysis analysis, List<Function> functions) throws IOException {
        Json.document(out, analysis, json -> {
            new CfgJson(json).graph(functions);
            limits(json, analysis);
        });
    }

    /** The field {@code limits}. */
    public static void limits(Json json, Analysis analysis) throws IOException {
        json.objects("limits", analysis.limitsReached(), limit -> {
            json.string("name", limit.name());
            json.number("value", limit.value());
            json.number("hits", limit.hits());
        });
    }

    private void graph(List<Function> functions) throws IOException {
        json.objects("functions", functions, function -> {
            json.function(function);
            json.bool("returns", function.returns());
            json.doubts(function);
            json.objects("blocks", function.blocks(), this::block);
        });
        json.list("targetSets", sets.keySet(), set -> json.element(set.addresses()));
        json.list("targetSetImports", sets.keySet(), set -> json.element(set.imports()));
    }

    private void block(Block block) throws IOException {
        json.address("start", block.start());
        json.address("last", block.last());
        json.address("end", block.end());
        json.objects("edges", block.edges(), this::edge);
        json.flag("undecodable", block.isUndecodable());
        IndirectTransfer transfer = block.indirect().orElse(null);
        if (transfer != null) {
            json.object("indirect", unused -> indirect(transfer));
        }
    }

    private void edge(Edge edge) throws IOException {
        json.string("kind", Words.of(edge.kind()));
        if (edge.target().isPresent()) {
            json.address("to", edge.target().getAsLong());
        } else {
            json.string("import", edge.importName().orElseThrow());
        }
        json.flag("unreachable", edge.isUnreachable());
    }

    private void indirect(IndirectTransfer transfer) throws IOException {
        json.string("status", Words.of(transfer.status()));
        json.string("method", transfer.method());
        if (transfer.extent().isPresent()) {
            json.string("extent", Words.of(transfer.extent().get()));
        }
        TargetSet set = transfer.targetSet().orElse(null);
        if (set != null) {
            json.number("targetSet", sets.computeIfAbsent(set, key -> sets.size()));
            json.flag("mayLeaveFile", set.mayLeaveFile());
        }
        TargetSet likely = transfer.likelySet().orElse(null);
        if (likely != null) {
            json.number("likelySet", sets.computeIfAbsent(likely, key -> sets.size()));
            json.string("likelyMethod", likely.method());
        }
    }
}
