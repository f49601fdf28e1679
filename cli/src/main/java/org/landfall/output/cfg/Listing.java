package org.landfall.output.cfg;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.Instruction;
import org.landfall.Names;
import org.landfall.TargetSet;
import org.landfall.TryRange;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** One function's disassembly, with what the analysis knows beside each transfer. */
public final class Listing {
    private static final int ASSEMBLY_WIDTH = 40;
    private static final int MAX_NAMES = 4;

    private final Text text;
    private final Analysis analysis;
    private final Function function;
    private final Map<Long, Set<String>> padClauses = new TreeMap<>();
    private String latestSource = "";

    private Listing(Text text, Analysis analysis, Function function) {
        this.text = text;
        this.analysis = analysis;
        this.function = function;
        for (TryRange range : function.tryRanges()) {
            Set<String> clauses = padClauses.computeIfAbsent(range.pad(), key -> new LinkedHashSet<>());
            range.clauses().forEach(clause -> clauses.add(Words.clause(clause)));
        }
    }

    public static void write(Text text, Analysis analysis, List<Function> functions) throws IOException {
        for (Function function : functions) {
            if (!function.equals(functions.get(0))) {
                text.endLine();
            }
            new Listing(text, analysis, function).write();
        }
    }

    private void write() throws IOException {
        text.add(Style.STRONG, function.name())
                .add(" at " + hex(function.entry()))
                .endLine();
        List<ExceptionType> thrown = function.thrownTypes();
        text.add("  " + (function.returns() ? "returns" : "never returns") + "; throws ")
                .line(Style.TYPE, thrown.isEmpty() ? "nothing" : Words.types(thrown, MAX_NAMES));
        if (function.isUnresolved()) {
            text.line(Style.CAUTION, "  edges or landings may be missing: " + Words.doubts(function));
        }
        List<Block> blocks = function.blocks();
        for (boolean fromEntry : List.of(true, false)) {
            for (Block block : blocks) {
                if ((block.start() >= function.entry()) == fromEntry) {
                    block(block);
                }
            }
        }
    }

    private void block(Block block) throws IOException {
        text.endLine();
        text.add(Style.STRONG, hex(block.start()) + ":");
        Set<String> clauses = padClauses.get(block.start());
        if (clauses != null) {
            text.add(Style.CAUTION, "  landing pad: " + String.join(", ", clauses));
        }
        text.endLine();
        for (Instruction instruction : block.instructions()) {
            source(instruction.address());
            text.add(Style.FAINT, "  " + hex(instruction.address()) + "  ");
            List<String> notes = instruction.address() == block.last() ? notes(block) : List.of();
            if (notes.isEmpty()) {
                text.line(Style.PLAIN, instruction.text());
            } else {
                text.column(Style.PLAIN, instruction.text(), ASSEMBLY_WIDTH)
                        .line(Style.TYPE, "; " + String.join("; ", notes));
            }
        }
    }

    private void source(long address) throws IOException {
        String place = function.sourceAt(address).map(Sources::withInlinedCalls).orElse("");
        if (!place.isEmpty() && !place.equals(latestSource)) {
            text.line(Style.FAINT, "  ; " + place);
        }
        latestSource = place;
    }

    private List<String> notes(Block block) {
        List<String> notes = new ArrayList<>();
        block.indirect().ifPresent(transfer -> notes.add(describe(transfer)));
        block.indirect()
                .flatMap(IndirectTransfer::likelySet)
                .filter(set -> set.size() > 0)
                .ifPresent(set -> notes.add(likely(set)));
        List<Edge> edges = block.edges();
        addTargets(notes, "", edges, Edge.Kind.CALL);
        addTargets(notes, "tail call to ", edges, Edge.Kind.TAILCALL);
        if (block.indirect().isPresent()) {
            addTargets(notes, "to ", edges, Edge.Kind.JUMP);
        }
        List<ExceptionType> types = block.call().stream()
                .flatMap(call -> call.flows().stream())
                .map(Flow::type)
                .toList();
        if (!types.isEmpty()) {
            notes.add("throws " + Words.types(types, MAX_NAMES));
        }
        addTargets(notes, "unwinds to ", edges, Edge.Kind.UNWIND);
        if (block.isUndecodable()) {
            notes.add("unresolved: not an instruction");
        }
        return notes;
    }

    private static String describe(IndirectTransfer transfer) {
        String size = transfer.targetSet()
                .map(set -> ": " + Words.count(set.size(), "target"))
                .orElse("");
        String extent =
                transfer.extent().map(end -> ", " + Words.of(end) + " extent").orElse("");
        return Words.of(transfer.status()) + " (" + transfer.method() + extent + ")" + size;
    }

    private String likely(TargetSet set) {
        if (set.size() > MAX_NAMES) {
            return Words.number(set.size()) + " likely";
        }
        Stream<String> own = Arrays.stream(set.addresses()).mapToObj(entry -> Words.nameAt(analysis, entry));
        return "likely "
                + Stream.concat(own, set.imports().stream().map(Names::withoutParameters))
                        .collect(Collectors.joining(", "));
    }

    private void addTargets(List<String> notes, String prefix, List<Edge> edges, Edge.Kind kind) {
        String targets = edges.stream()
                .filter(edge -> edge.kind() == kind)
                .map(this::name)
                .collect(Collectors.joining(", "));
        if (!targets.isEmpty()) {
            notes.add(prefix + targets);
        }
    }

    private String name(Edge edge) {
        if (edge.target().isEmpty()) {
            return Names.withoutParameters(edge.importName().orElseThrow());
        }
        long target = edge.target().getAsLong();
        boolean leaves = edge.kind() == Edge.Kind.CALL || edge.kind() == Edge.Kind.TAILCALL;
        return analysis.functionAt(target)
                .filter(callee -> leaves)
                .map(Function::shortName)
                .orElse(hex(target));
    }
}
