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
import org.landfall.cfg.Code;
import org.landfall.cfg.Effects;
import org.landfall.cfg.Function;
import org.landfall.exceptions.Root;
import org.landfall.exceptions.TypeSet;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.ir.EdgeKind;

/** Lists the vertices and edges of an explored graph. No more than one frame's are held at a time. */
public final class Listing {
    private final Exploration graph;
    private final Context context;

    public Listing(Exploration graph) {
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

    private List<Vertex> vertices(Node node, LongSet listed) {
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

    private static LongList instructions(Node node, int block) {
        if (node.frame.isJunction()) {
            return LongList.of();
        }
        Function function = node.frame.function();
        return node.frame.unit().program().code().workers().with(tools -> {
            LongList addresses = new LongArrayList();
            for (long address = function.start(block); address < function.last(block); ) {
                addresses.add(address);
                address = tools.decoder().decode(address).next();
            }
            addresses.add(function.last(block));
            return addresses;
        });
    }

    public Stream<Transition> transitions() {
        return context.nodes.stream().flatMap(node -> transitions(node).stream());
    }

    private Set<Transition> transitions(Node node) {
        Set<Transition> transitions = new LinkedHashSet<>();
        visit(node, true, transitions::add);
        return transitions;
    }

    /** Gives a frame's edges, perhaps with repeats; those between the instructions of one block only if asked. */
    void visit(Node node, boolean withinBlocks, Consumer<Transition> out) {
        starts(node, out);
        for (int block : node.reached.stream().toArray()) {
            LongList addresses = withinBlocks ? instructions(node, block) : LongList.of();
            for (State state : node.statesAt(block)) {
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

    private void starts(Node node, Consumer<Transition> out) {
        if (node.starts.contains(Node.Start.ROOT) || node.starts.contains(Node.Start.GIVEN)) {
            out.accept(Transition.of(Kind.START, Vertex.START, node.entry(), State.PLAIN, ""));
        }
        if (node.starts.contains(Node.Start.TAKEN)) {
            out.accept(Transition.of(Kind.START, Vertex.ANY_FUNCTION, node.entry(), State.PLAIN, ""));
        }
    }

    private void afterLongJump(BlockStep step) {
        Node node = step.node();
        if (!graph.shared.contains(Vertex.Kind.LONG_JUMP) || node.frame.isJunction()) {
            return;
        }
        Function function = node.frame.function();
        Code code = node.frame.unit().program().code();
        int next = function.flow(step.block()).isCall() ? function.successor(step.block(), EdgeKind.FALLTHROUGH) : -1;
        if (next >= 0
                && node.reached.get(next)
                && code.workers().with(tools -> new Effects(code, function, tools).returnsTwice(step.block()))) {
            step.edge(Kind.JUMP, Vertex.LONG_JUMP, node.at(function.start(next)), "");
        }
    }

    /** Where control goes from a function that no call of the graph has entered. */
    private void ends(Node node, Consumer<Transition> out) {
        if (node.returns && node.frame.roots().contains(Root.MAIN)) {
            out.accept(Transition.of(Kind.END, node.returned(), Vertex.GOOD, State.PLAIN, "main-returns"));
        } else if (node.returns) {
            out.accept(Transition.of(Kind.RETURN, node.returned(), Vertex.OUTSIDE, State.PLAIN, ""));
        }
        TypeSet takenOutside = node.starts.contains(Node.Start.GIVEN)
                ? context.allTypes
                : context.prospects.above(node.frame).caughtOutside();
        node.exits.forEach((exit, types) -> {
            if (exit.kind() == Thrown.Kind.FORCED) {
                out.accept(Transition.of(Kind.END, node.unwound(), Vertex.GOOD, leaving(exit, types), "thread-exit"));
            }
            if (!types.intersect(takenOutside).isEmpty()) {
                State state = leaving(exit, types.intersect(takenOutside));
                out.accept(Transition.of(Kind.UNWIND, node.unwound(), Vertex.OUTSIDE, state, ""));
            }
        });
    }

    private State leaving(Node.Exit exit, TypeSet types) {
        return context.rules.raise(State.PLAIN, exit.kind(), types, Thrown.SEVERAL);
    }
}
