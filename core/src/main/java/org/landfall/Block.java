package org.landfall;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.ir.FlowKind;

/** Instructions that run in a row. A call ends its block. */
public final class Block extends View {
    final Function function;
    final FunctionCfg graph;
    final int index;

    Block(Function function, int index) {
        this.function = function;
        this.graph = function.frame.function();
        this.index = index;
    }

    /** A block that several functions share is a block of each. */
    public Function function() {
        return function;
    }

    public long start() {
        return graph.start(index);
    }

    /** The address of the last instruction. */
    public long last() {
        return graph.last(index);
    }

    /** The first byte after the last instruction. */
    public long end() {
        return graph.end(index);
    }

    /** Whether the block ends in a return. */
    public boolean returns() {
        return graph.flow(index) == FlowKind.RETURN;
    }

    /** Whether the block ends in bytes that do not decode, so that what follows is not known. */
    public boolean isUndecodable() {
        return graph.flow(index) == FlowKind.INVALID;
    }

    /** Calls and tail calls first, then the edges within the function. */
    public List<Edge> edges() {
        List<Edge> edges = new ArrayList<>(3);
        Edge.Kind calls = graph.flow(index).isCall() ? Edge.Kind.CALL : Edge.Kind.TAILCALL;
        for (int position = 0; position < graph.calleeCount(index); position++) {
            edges.add(Edge.toCallee(
                    calls, graph.callee(index, position), function.program().image()));
        }
        for (int edge = graph.firstEdge(index); edge < graph.firstEdge(index + 1); edge++) {
            edges.add(Edge.to(Edge.Kind.of(graph.edgeKind(edge)), graph.start(graph.edgeTarget(edge))));
        }
        for (long address : graph.unreachableCases(index)) {
            edges.add(Edge.toNoCode(address));
        }
        return edges;
    }

    /** The blocks of the function that its edges lead to, landing pads included, by address. */
    public List<Block> successors() {
        return blocks(IntStream.range(graph.firstEdge(index), graph.firstEdge(index + 1))
                .map(graph::edgeTarget));
    }

    /** The blocks that have this one among their {@link #successors}, by address. */
    public List<Block> predecessors() {
        Predecessors predecessors = function.predecessors();
        return blocks(
                IntStream.range(0, predecessors.count(index)).map(position -> predecessors.source(index, position)));
    }

    private List<Block> blocks(IntStream numbers) {
        return numbers.sorted()
                .distinct()
                .mapToObj(number -> new Block(function, number))
                .toList();
    }

    /** How the targets were found, if the block ends in an indirect jump or call, or in a call of {@code longjmp}. */
    public Optional<IndirectTransfer> indirect() {
        return Optional.ofNullable(IndirectTransfer.of(this));
    }

    /** Decodes the block again. */
    public List<Instruction> instructions() {
        return function.instructions(start(), end());
    }

    /** The call or tail call that ends the block, if it ends in one. */
    public Optional<ThrowSite> call() {
        boolean calls = graph.flow(index).isCall() || function.frame.siteAt(index) != null;
        return calls ? Optional.of(new ThrowSite(function.analysis, function.frame, index)) : Optional.empty();
    }

    @Override
    Object key() {
        return List.of(function, index);
    }

    @Nullable
    LikelyTargets likely() {
        return graph.isOpen(index) ? function.frame.module().targets().likelyAt(graph, index) : null;
    }
}
