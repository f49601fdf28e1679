package org.landfall.exceptions.states;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.ir.EdgeKind;

/** Lists the vertices and edges of an explored graph. No more than one frame's are held at a time. */
public final class GraphListing {
    private final Exploration graph;
    private final Context context;

    public GraphListing(Exploration graph) {
        this.graph = graph;
        this.context = graph.context;
    }

    /** An instruction that several functions share is listed with the first. */
    public Stream<Vertex> vertices() {
        Map<Integer, LongSet> listed = new HashMap<>();
        return Stream.concat(
                graph.shared.stream().map(kind -> new Vertex(kind, null, 0)),
                context.nodes.stream()
                        .flatMap(node ->
                                vertices(node, listed.computeIfAbsent(node.file(), key -> new LongOpenHashSet()))
                                        .stream()));
    }

    private List<Vertex> vertices(FrameNode node, LongSet listed) {
        List<Vertex> vertices = new ArrayList<>();
        if (node.frame.isJunction()) {
            vertices.add(node.entry());
        }
        for (int block : node.reached.stream().toArray()) {
            for (long address : instructions(node, block)) {
                if (listed.add(address)) {
                    vertices.add(node.at(address));
                }
            }
        }
        if (node.returns) {
            vertices.add(node.returned());
        }
        if (!node.exits.isEmpty()) {
            vertices.add(node.unwound());
        }
        return vertices;
    }

    private static LongList instructions(FrameNode node, int block) {
        if (node.frame.isJunction()) {
            return LongList.of();
        }
        FunctionCfg function = node.frame.function();
        return node.frame.module().workers().with(worker -> {
            LongList addresses = new LongArrayList();
            for (long address = function.start(block); address < function.last(block); ) {
                addresses.add(address);
                address = worker.decoder().decode(address).next();
            }
            addresses.add(function.last(block));
            return addresses;
        });
    }

    public Stream<Transition> transitions() {
        return context.nodes.stream().flatMap(node -> transitions(node).stream());
    }

    private Set<Transition> transitions(FrameNode node) {
        Set<Transition> transitions = new LinkedHashSet<>();
        visit(node, true, transitions::add);
        return transitions;
    }

    /** Gives a frame's edges, perhaps with repeats; those between the instructions of one block only if asked. */
    void visit(FrameNode node, boolean withinBlocks, Consumer<Transition> out) {
        starts(node, out);
        for (int block : node.reached.stream().toArray()) {
            LongList addresses = withinBlocks ? instructions(node, block) : LongList.of();
            for (RuntimeState state : node.statesAt(block)) {
                for (int index = 1; index < addresses.size(); index++) {
                    Vertex from = node.at(addresses.getLong(index - 1));
                    out.accept(Transition.of(Kind.NEXT, from, node.at(addresses.getLong(index)), state, ""));
                }
                BlockStep step = new BlockStep(context, node, block, state, out);
                step.run();
                afterLongJump(step);
            }
        }
        if (!node.starts.isEmpty()) {
            ends(node, out);
        }
    }

    private void starts(FrameNode node, Consumer<Transition> out) {
        if (node.starts.contains(FrameNode.Start.ROOT) || node.starts.contains(FrameNode.Start.GIVEN)) {
            out.accept(Transition.of(Kind.START, Vertex.START, node.entry(), RuntimeState.PLAIN, ""));
        }
        if (node.starts.contains(FrameNode.Start.TAKEN)) {
            out.accept(Transition.of(Kind.START, Vertex.ANY_FUNCTION, node.entry(), RuntimeState.PLAIN, ""));
        }
    }

    private void afterLongJump(BlockStep step) {
        FrameNode node = step.node();
        if (!graph.shared.contains(Vertex.Kind.LONG_JUMP) || node.frame.isJunction()) {
            return;
        }
        FunctionCfg function = node.frame.function();
        Code code = node.frame.module().program().code();
        int next = function.flow(step.block()).isCall() ? function.successor(step.block(), EdgeKind.FALLTHROUGH) : -1;
        if (next >= 0
                && node.reached.get(next)
                && code.workers().with(worker -> new Effects(code, function, worker).returnsTwice(step.block()))) {
            step.edge(Kind.JUMP, Vertex.LONG_JUMP, node.at(function.start(next)), "");
        }
    }

    /** Where control goes from a function that no call of the graph has entered. */
    private void ends(FrameNode node, Consumer<Transition> out) {
        if (node.returns && node.frame.roots().contains(Root.MAIN)) {
            out.accept(Transition.of(Kind.END, node.returned(), Vertex.GOOD, RuntimeState.PLAIN, "main-returns"));
        } else if (node.returns) {
            out.accept(Transition.of(Kind.RETURN, node.returned(), Vertex.OUTSIDE, RuntimeState.PLAIN, ""));
        }
        TypeSet takenOutside = node.starts.contains(FrameNode.Start.GIVEN)
                ? context.allTypes
                : context.outcomes.above(node.frame).caughtOutside();
        node.exits.forEach((exit, types) -> {
            if (exit.kind() == Thrown.Kind.FORCED) {
                out.accept(Transition.of(Kind.END, node.unwound(), Vertex.GOOD, leaving(exit, types), "thread-exit"));
            }
            if (!types.intersect(takenOutside).isEmpty()) {
                RuntimeState state = leaving(exit, types.intersect(takenOutside));
                out.accept(Transition.of(Kind.UNWIND, node.unwound(), Vertex.OUTSIDE, state, ""));
            }
        });
    }

    private RuntimeState leaving(FrameNode.Exit exit, TypeSet types) {
        return context.rules.raise(RuntimeState.PLAIN, exit.kind(), types, Thrown.SEVERAL);
    }
}
