package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.support.Fixpoint;

/** The fixpoint that gives each block that can be reached its states, and each frame its ways out. */
public final class Exploration {
    final Context context;

    /** The vertices that belong to no frame and have an edge. */
    final Set<Vertex.Kind> shared =
            EnumSet.of(Vertex.Kind.START, Vertex.Kind.GOOD, Vertex.Kind.BAD, Vertex.Kind.OUTSIDE);

    private final Set<FrameNode> pending = new LinkedHashSet<>();
    private final Set<LoadedModule> startedAny = new HashSet<>();

    /**
     * @param from the functions to begin with, or none for the whole program
     * @param exceptions false for the baseline, in which a throw ends the program
     */
    public Exploration(ExceptionFlow flow, LoadedModule module, List<Frame> from, boolean exceptions, Tier tier) {
        context = new Context(flow, module, exceptions, tier);
        if (from.isEmpty()) {
            exploreProgram(module);
        } else {
            from.forEach(frame -> start(context.node(frame), FrameNode.Start.GIVEN));
            solve();
        }
        if (exceptions) {
            searchDownwards();
        }
    }

    private void exploreProgram(LoadedModule module) {
        addRoots(context.callbacks.framesAt(module, module.image().header().entry()));
        for (int index = 0; index < context.modules.size(); index++) {
            addRoots(context.callbacks.outermost(context.modules.get(index)));
        }
    }

    /** A function that a call in the graph already starts needs no edge from the graph's start. */
    private void addRoots(List<Frame> frames) {
        for (Frame frame : frames) {
            if (!context.node(frame).starts.contains(FrameNode.Start.RUNTIME)) {
                start(context.node(frame), FrameNode.Start.ROOT);
            }
        }
        solve();
    }

    private void startAny(LoadedModule module) {
        if (startedAny.add(module)) {
            context.callbacks.addressTaken(module).stream()
                    .filter(frame -> !frame.roots().contains(Root.MAIN))
                    .forEach(frame -> start(context.node(frame), FrameNode.Start.TAKEN));
        }
    }

    private void start(FrameNode node, FrameNode.Start reason) {
        node.starts.add(reason);
        merge(node, node.entryBlock(), RuntimeState.PLAIN);
    }

    private void merge(FrameNode node, int block, RuntimeState state) {
        if (block >= 0 && node.merge(block, state)) {
            node.pending.add(block);
            pending.add(node);
        }
    }

    private void solve() {
        while (!pending.isEmpty()) {
            FrameNode node = pending.iterator().next();
            node.exitsGrew = false;
            node.pending.run(block -> visit(node, block));
            pending.remove(node);
            if (node.exitsGrew) {
                node.callers.forEach(this::revisit);
            }
        }
    }

    private void visit(FrameNode node, int block) {
        List<Transition> transitions = new ArrayList<>();
        for (RuntimeState state : node.statesAt(block)) {
            new BlockStep(context, node, block, state, transitions::add).run();
        }
        transitions.forEach(transition -> node.exitsGrew |= follow(node, transition));
    }

    private void revisit(Site call) {
        FrameNode caller = context.node(call.frame());
        caller.pending.add(call.frame().isJunction() ? 0 : call.block());
        pending.add(caller);
    }

    /** Returns whether the node has gained a way out. */
    private boolean follow(FrameNode node, Transition transition) {
        Vertex to = transition.to();
        FrameNode target = to.node();
        if (target == null) {
            shared.add(to.kind());
            if (to.kind() == Vertex.Kind.ANY_FUNCTION) {
                startAny(node.frame.module());
            }
        } else if (transition.kind() == Transition.Kind.START) {
            start(target, FrameNode.Start.RUNTIME);
        } else if (transition.kind() == Transition.Kind.CALL) {
            target.callers.add(Objects.requireNonNull(transition.site()));
            merge(target, target.entryBlock(), RuntimeState.PLAIN);
        } else if (to.kind() == Vertex.Kind.INSTRUCTION) {
            merge(node, node.frame.function().blockAt(to.address()), transition.after());
        } else if (to.kind() == Vertex.Kind.UNWIND) {
            return addExit(node, transition.after());
        } else if (!node.returns) {
            node.returns = true;
            return true;
        }
        return false;
    }

    /** In a partial state, an object that seems to be a caller's may be one that the frame has lost sight of. */
    private static boolean addExit(FrameNode node, RuntimeState state) {
        Thrown object = state.flying();
        boolean grew = node.addExit(new FrameNode.Exit(object.kind(), object.inherited()), object.types());
        if (state.partial()) {
            grew |= node.addExit(new FrameNode.Exit(object.kind(), false), object.types());
        }
        return grew;
    }

    /** Gives each frame the searches of its callers in this graph. They only add edges to the bad end. */
    private void searchDownwards() {
        for (FrameNode node : context.nodes) {
            if (!node.starts.isEmpty()) {
                node.above = Context.offStack(context.outcomes.above(node.frame).uncaught());
            }
        }
        Fixpoint changed = new Fixpoint(context.nodes.size());
        changed.run(number -> {
            FrameNode node = context.nodes.get(number);
            for (Site site : node.frame.sites()) {
                UnwindOutcome outcome = context.search(node, site);
                for (FrameNode callee : context.calleesInGraph(site)) {
                    if (!callee.above.includes(outcome)) {
                        callee.above = callee.above.or(outcome);
                        changed.add(callee.number());
                    }
                }
            }
        });
    }
}
