package org.landfall.output.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.Instruction;
import org.landfall.Names;
import org.landfall.TargetSet;
import org.landfall.TryRange;
import org.landfall.UnwindGraph;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** The report's function bodies, in many small chunks, so that opening one function unpacks little else. */
final class ReportCode {
    private static final int FUNCTIONS_IN_CHUNK = 128;

    /** These are listed at their instructions. */
    private static final Set<String> PLACED_DOUBTS = Set.of("unresolved-transfer", "undecodable-code");

    /** A transfer whose targets may be missing, or a function that is unresolved for another reason. */
    private record Gap(int function, long address, String reason) {}

    private final ReportIndex index;
    private final Analysis analysis;
    private final Map<TargetSet, Integer> targetSets = new LinkedHashMap<>();
    private final Map<String, String> importNames = new HashMap<>();

    private final List<Gap> gaps = new ArrayList<>();

    private ReportCode(ReportIndex index, Analysis analysis) {
        this.index = index;
        this.analysis = analysis;
    }

    static void write(ReportChunks chunks, ReportIndex index, Analysis analysis, UnwindGraph graph) throws IOException {
        ReportCode writer = new ReportCode(index, analysis);
        int count = analysis.functions().size();
        for (int first = 0; first < count; first += FUNCTIONS_IN_CHUNK) {
            List<UnwindGraph.Node> nodes = graph.nodes().subList(first, Math.min(count, first + FUNCTIONS_IN_CHUNK));
            chunks.write("code-" + first, out -> out.objects("bodies", nodes, node -> writer.body(out, node)));
        }
        chunks.write(
                "targets", out -> out.objects("sets", writer.targetSets.keySet(), set -> writer.targets(out, set)));
        chunks.write("code", writer::contents);
    }

    private void body(Json out, UnwindGraph.Node node) throws IOException {
        Function function = node.function().orElseThrow();
        Map<Long, Integer> thrownAt = new HashMap<>();
        for (UnwindGraph.Passage passage : node.passages()) {
            thrownAt.put(passage.call().orElseThrow().address(), index.sharedSet(passage.types()));
        }
        out.flag("returns", function.returns());
        out.number("throws", index.set(function.thrownTypes()));
        out.strings("evidence", function.evidence());
        out.doubts(function);
        if (function.isUnresolved() && !PLACED_DOUBTS.containsAll(function.doubts())) {
            gaps.add(new Gap(
                    index.function(function),
                    function.entry(),
                    String.join(", ", function.doubts()).replace('-', ' ')));
        }
        out.objects("ranges", function.tryRanges(), range -> range(out, range));
        out.objects("blocks", function.blocks(), block -> {
            block(out, block);
            out.number("throws", thrownAt.getOrDefault(block.last(), 0));
            indirect(out, index.function(function), block);
        });
    }

    private static void range(Json out, TryRange range) throws IOException {
        out.range(range.range());
        out.address("pad", range.pad());
        out.strings("clauses", range.clauses().stream().map(Words::clause).toList());
    }

    private void block(Json out, Block block) throws IOException {
        List<Instruction> instructions = block.instructions();
        out.address("start", block.start());
        int[] lengths = instructions.stream().mapToInt(Instruction::length).toArray();
        out.numbers("lengths", lengths);
        out.strings("lines", instructions.stream().map(Instruction::text).toList());
        out.objects("edges", block.edges(), edge -> edge(out, edge));
    }

    private void edge(Json out, Edge edge) throws IOException {
        out.word("kind", edge.kind());
        if (edge.importName().isPresent()) {
            out.string("imported", importName(edge.importName().get()));
            return;
        }
        long target = edge.target().orElseThrow();
        boolean leaves = edge.kind() == Edge.Kind.CALL || edge.kind() == Edge.Kind.TAILCALL;
        Optional<Function> callee = leaves ? analysis.functionAt(target) : Optional.empty();
        if (callee.isPresent()) {
            out.number("fn", index.function(callee.get()));
        } else {
            out.address("to", target);
        }
    }

    private void indirect(Json out, int function, Block block) throws IOException {
        if (block.isUndecodable()) {
            gaps.add(new Gap(function, block.last(), "not an instruction"));
            out.object("indirect", inner -> {
                inner.word("status", IndirectTransfer.Status.UNRESOLVED);
                inner.string("method", "not an instruction");
            });
            return;
        }
        IndirectTransfer transfer = block.indirect().orElse(null);
        if (transfer == null) {
            return;
        } else if (transfer.status() == IndirectTransfer.Status.UNRESOLVED) {
            gaps.add(new Gap(function, block.last(), "unresolved jump or call (" + transfer.method() + ")"));
        }
        Optional<TargetSet> set = transfer.targetSet();
        out.object("indirect", inner -> {
            inner.word("status", transfer.status());
            inner.string("method", transfer.method());
            if (set.isPresent()) {
                inner.number("set", targetSets.computeIfAbsent(set.get(), key -> targetSets.size()));
            }
            TargetSet likely = transfer.likelySet().orElse(null);
            if (likely != null && likely.size() > 0) {
                inner.number("likely", targetSets.computeIfAbsent(likely, key -> targetSets.size()));
            }
        });
    }

    private void targets(Json out, TargetSet set) throws IOException {
        out.addresses("addresses", set.addresses());
        out.strings("imports", set.imports().stream().map(this::importName).toList());
        out.flag("outside", set.mayLeaveFile());
    }

    private void contents(Json out) throws IOException {
        out.number("functionsInChunk", FUNCTIONS_IN_CHUNK);
        out.objects("gaps", gaps, gap -> {
            out.number("fn", gap.function());
            out.address("at", gap.address());
            out.string("reason", gap.reason());
        });
    }

    private String importName(String symbol) {
        return importNames.computeIfAbsent(symbol, Names::withoutParameters);
    }
}
