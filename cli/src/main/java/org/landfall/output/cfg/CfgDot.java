package org.landfall.output.cfg;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.Names;
import org.landfall.TargetSet;
import org.landfall.output.Dot;
import org.landfall.output.Words;

/** The control-flow graph for Graphviz: a cluster for each function, and one node for each shared target set. */
public final class CfgDot {

    private final Dot dot;
    private final Analysis analysis;
    private final Set<Long> drawn = new HashSet<>();
    private final Map<TargetSet, String> sets = new HashMap<>();

    private CfgDot(Dot dot, Analysis analysis) {
        this.dot = dot;
        this.analysis = analysis;
    }

    /** With {@code disassemble}, blocks show their instructions, and otherwise their addresses. */
    public static void write(Writer out, Analysis analysis, List<Function> functions, boolean disassemble)
            throws IOException {
        CfgDot writer = new CfgDot(new Dot(out, analysis.file().toString()), analysis);
        for (Function function : functions) {
            writer.blocks(function, disassemble);
        }
        for (Function function : functions) {
            for (Block block : function.blocks()) {
                writer.edges(function, block);
            }
        }
        writer.dot.end();
    }

    private static String id(long entry, long block) {
        return entry == block ? hex(entry) : hex(entry) + ":" + hex(block);
    }

    private void blocks(Function function, boolean disassemble) throws IOException {
        drawn.add(function.entry());
        dot.beginCluster(hex(function.entry()), function.name());
        for (Block block : function.blocks()) {
            List<String> lines = disassemble
                    ? block.instructions().stream()
                            .map(each -> hex(each.address()) + "  " + each.text())
                            .toList()
                    : List.of(hex(block.start()));
            boolean open = block.isUndecodable()
                    || block.indirect()
                            .filter(each -> each.status() == IndirectTransfer.Status.UNRESOLVED)
                            .isPresent();
            String style =
                    open ? "color=red, xlabel=\"unresolved\"" : block.start() == function.entry() ? "style=bold" : "";
            dot.node(id(function.entry(), block.start()), lines, style);
        }
        dot.endCluster();
    }

    private void edges(Function function, Block block) throws IOException {
        String from = id(function.entry(), block.start());
        for (Edge edge : block.edges()) {
            if (!edge.isUnreachable()) {
                dot.edge(from, target(function, edge), "", style(edge.kind()));
            }
        }
        IndirectTransfer transfer = block.indirect().orElse(null);
        if (transfer != null && transfer.targetSet().isPresent()) {
            dot.edge(from, set(transfer.targetSet().get()), transfer.method(), "style=dotted, color=blue");
        }
    }

    private String target(Function function, Edge edge) throws IOException {
        if (edge.target().isEmpty()) {
            String symbol = edge.importName().orElseThrow();
            return outside("import " + symbol, Names.withoutParameters(symbol));
        }
        long target = edge.target().getAsLong();
        if (edge.kind() != Edge.Kind.CALL && edge.kind() != Edge.Kind.TAILCALL) {
            return id(function.entry(), target);
        }
        return drawn.contains(target) ? hex(target) : outside(hex(target), Words.nameAt(analysis, target));
    }

    private String set(TargetSet set) throws IOException {
        String id = sets.get(set);
        if (id == null) {
            id = outside(
                    "set " + sets.size(),
                    Words.count(set.addresses().length + set.imports().size(), "target"));
            sets.put(set, id);
        }
        return id;
    }

    private String outside(String id, String label) throws IOException {
        return dot.nodeOnce(id, List.of(label), "shape=ellipse");
    }

    private static String style(Edge.Kind kind) {
        return switch (kind) {
            case FALLTHROUGH, JUMP -> "";
            case BRANCH -> "color=darkgreen";
            case CALL -> "color=blue";
            case TAILCALL -> "color=blue, arrowhead=empty";
            case UNWIND -> "style=dashed, color=red";
        };
    }
}
