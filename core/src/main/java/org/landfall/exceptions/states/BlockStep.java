package org.landfall.exceptions.states;

import java.util.function.Consumer;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;

/** The edges that leave one block in one state, and those that come back from what it calls. */
record BlockStep(Context context, FrameNode node, int block, RuntimeState state, Consumer<Transition> out) {
    void run() {
        Frame frame = node.frame;
        if (frame.isJunction()) {
            new CallStep(this, node.entry()).throughJunction();
            return;
        }
        FunctionCfg function = frame.function();
        Vertex last = node.at(function.last(block));
        Indirect how = function.indirect(block);
        boolean isCall = function.flow(block).isCall();
        if (!isCall) {
            withinFunction(function, last);
        }
        if (isCall || function.calleeCount(block) > 0 || (how != null && how.callsOthers())) {
            new CallStep(this, last).call();
        }
        if (how != null || function.calleeCount(block) > 0) {
            toOtherFrames(function, last);
        }
        for (Site trap : node.trapsIn(block)) {
            new CallStep(this, node.at(trap.address())).trap(trap);
        }
    }

    private void withinFunction(FunctionCfg function, Vertex last) {
        boolean continues = function.calleeCount(block) > 0;
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            EdgeKind kind = function.edgeKind(edge);
            continues |= kind != EdgeKind.UNWIND;
            if (kind != EdgeKind.UNWIND && selectorAllows(edge)) {
                edge(kindOf(kind), last, node.at(function.start(function.edgeTarget(edge))), "");
            }
        }
        FlowKind flow = function.flow(block);
        if (flow == FlowKind.RETURN) {
            edge(Kind.RETURN, last, node.returned(), "");
        } else if (flow == FlowKind.TRAP || (flow == FlowKind.BREAKPOINT && !continues)) {
            edge(Kind.END, last, Vertex.BAD, "trap");
        } else if (flow == FlowKind.INVALID) {
            edge(Kind.JUMP, last, Vertex.UNRESOLVED, "undecodable");
        } else if (flow == FlowKind.SYSTEM_CALL && !continues) {
            edge(Kind.END, last, Vertex.GOOD, "exit");
        }
    }

    private boolean selectorAllows(int edge) {
        return (state.flights().isEmpty() || node.padPaths().allowsInFlight(state.selector(), block, edge))
                && (state.caughtWith() == 0 || node.padPaths().allowsInHandler(state.caughtWith(), block, edge));
    }

    private static Kind kindOf(EdgeKind kind) {
        return kind == EdgeKind.FALLTHROUGH ? Kind.NEXT : kind == EdgeKind.BRANCH ? Kind.BRANCH : Kind.JUMP;
    }

    /** The jump of an unwinder that was not recognised is unresolved too: the state that it lands with is not known. */
    private void toOtherFrames(FunctionCfg function, Vertex last) {
        Indirect how = function.indirect(block);
        SharedSet set = node.frame.module().targets().at(function, block);
        boolean unwinds = how != null && how.rest() == Indirect.Rest.UNWINDER;
        if (how != null && (unwinds || how.status() == Indirect.Status.UNRESOLVED)) {
            edge(Kind.JUMP, last, Vertex.UNRESOLVED, how.method());
        }
        if (set != null && !set.callable() && !unwinds) {
            edge(Kind.JUMP, last, Vertex.LONG_JUMP, "");
        }
    }

    void edge(Kind kind, Vertex from, Vertex to, String note) {
        out.accept(Transition.of(kind, from, to, state, note));
    }
}
