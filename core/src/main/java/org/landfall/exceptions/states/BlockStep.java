package org.landfall.exceptions.states;

import java.util.function.Consumer;
import org.landfall.calls.TargetSet;
import org.landfall.cfg.Function;
import org.landfall.cfg.Indirect;
import org.landfall.exceptions.Frame;
import org.landfall.exceptions.Site;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;

/** The edges that leave one block in one state, and those that come back from what it calls. */
record BlockStep(Context context, Node node, int block, State state, Consumer<Transition> out) {
    void run() {
        Frame frame = node.frame;
        if (frame.isJunction()) {
            new CallStep(this, node.entry()).throughJunction();
            return;
        }
        Function function = frame.function();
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

    private void withinFunction(Function function, Vertex last) {
        boolean continues = function.calleeCount(block) > 0;
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            EdgeKind kind = function.edgeKind(edge);
            continues |= kind != EdgeKind.UNWIND;
            if (kind != EdgeKind.UNWIND && selectorAllows(edge)) {
                edge(kindOf(kind), last, node.at(function.start(function.edgeTarget(edge))), "");
            }
        }
        Flow flow = function.flow(block);
        if (flow == Flow.RETURN) {
            edge(Kind.RETURN, last, node.returned(), "");
        } else if (flow == Flow.TRAP || (flow == Flow.BREAKPOINT && !continues)) {
            edge(Kind.END, last, Vertex.BAD, "trap");
        } else if (flow == Flow.INVALID) {
            edge(Kind.JUMP, last, Vertex.UNRESOLVED, "undecodable");
        } else if (flow == Flow.SYSTEM_CALL && !continues) {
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
    private void toOtherFrames(Function function, Vertex last) {
        Indirect how = function.indirect(block);
        TargetSet set = node.frame.unit().targets().at(function, block);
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
