package org.landfall.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.values.Phi.Arrival;
import org.landfall.values.Term.Kind;

/**
 * The symbolic state at the end of each block of a region. Blocks run in reverse postorder, and the pass repeats until
 * no {@link Loop} finds another register or cell that varies.
 */
public final class Interpretation {
    /** After this many passes, loops stop looking for invariant registers and cells. */
    private static final int PATIENCE = 16;

    enum Root {
        ENTRY,
        PAD,
        ANYWHERE
    }

    /** @param selector what a pad receives, or null if that is not given */
    record Start(int root, Root kind, @Nullable Integer selector, Map<Integer, Long> constants) {}

    private final Interpreter interpreter;
    private final Abi abi;
    private final FlowGraph graph;
    private final Start start;
    private final IntPredicate followed;
    private final BlockOrder order;
    private final Aliasing aliasing;
    private final Transfers transfers;

    // Indexed by position in the reverse postorder.
    private final List<List<Arrival>> arrivals = new ArrayList<>();
    private final @Nullable Loop[] loops;
    private final @Nullable State[] atHeader;
    private final @Nullable State[] atEnd;

    private boolean contradicted;

    Interpretation(Interpreter interpreter, FlowGraph graph, CallEffects calls, Start start, IntPredicate followed) {
        this.interpreter = interpreter;
        this.abi = interpreter.abi;
        this.graph = graph;
        this.start = start;
        this.followed = followed;
        order = new BlockOrder(graph, start.root(), followed);
        aliasing = interpreter.aliasing(start.kind() == Root.ENTRY, start.kind() == Root.PAD);
        transfers = new Transfers(abi, graph, calls, aliasing, interpreter.runner);
        loops = Loops.find(graph, order, followed);
        atHeader = new State[order.size()];
        atEnd = new State[order.size()];
        int passes = 0;
        do {
            pass();
            if (++passes == PATIENCE) {
                giveUp();
            }
        } while (contradicted);
    }

    /** The state as the block's last instruction transfers control, or null if the block cannot be reached. */
    public @Nullable Point at(int block) {
        State state = stateAfter(block);
        return state == null ? null : new Point(interpreter, state);
    }

    private @Nullable State stateAfter(int block) {
        int position = order.positionOf(block);
        return position < 0 ? null : atEnd[position];
    }

    /** The blocks that can be reached. */
    public int[] blocks() {
        int[] reached = new int[order.size()];
        int count = 0;
        for (int position = 0; position < order.size(); position++) {
            if (atEnd[position] != null) {
                reached[count++] = order.blockAt(position);
            }
        }
        return Arrays.copyOf(reached, count);
    }

    /** Whether {@code block} tests the pad's selector, and so does not take {@code edge}. */
    public boolean selectorRulesOut(int block, int edge) {
        State state = stateAfter(block);
        Term tested = state == null ? null : discriminant(block, state);
        return state != null && tested != null && readsSelector(tested) && isRuledOut(block, edge, state);
    }

    /** Also looks into load addresses, since a pad may index a jump table with its selector. */
    private boolean readsSelector(Term term) {
        int selector = abi.selectorRegister();
        return term.usesInitial(selector)
                || term.leaves().stream()
                        .anyMatch(leaf -> leaf.is(Kind.LOAD) && leaf.left().usesInitial(selector));
    }

    /** What decides the block's successor: the branch condition or the jump target. */
    private @Nullable Term discriminant(int block, State state) {
        FlowKind flow = graph.flow(block);
        return flow == FlowKind.BRANCH ? state.condition : flow == FlowKind.INDIRECT_JUMP ? state.target : null;
    }

    private void giveUp() {
        for (Loop loop : loops) {
            if (loop != null) {
                loop.giveUp(Abi.bit(abi.stackPointer()) | Abi.bit(abi.framePointer()));
            }
        }
    }

    private void pass() {
        contradicted = false;
        arrivals.clear();
        if (interpreter.runner.mentions != null) {
            interpreter.runner.mentions.clear();
        }
        for (int position = 0; position < order.size(); position++) {
            arrivals.add(new ArrayList<>(2));
        }
        State initial = interpreter.initialState();
        start.constants().forEach((register, value) -> initial.registers[register] = Terms.constant(value));
        arrivals.get(0).add(new Arrival(start.root(), initial));
        long escapeAtFirstLoop = Long.MIN_VALUE;
        boolean seenLoop = false;
        for (int position = 0; position < order.size(); position++) {
            if (loops[position] != null && !seenLoop) {
                seenLoop = true;
                escapeAtFirstLoop = aliasing.lowestEscape();
            }
            atEnd[position] = run(position);
        }
        // An address that escapes late in a loop has escaped from the start of the next iteration.
        contradicted |= seenLoop && aliasing.lowestEscape() < escapeAtFirstLoop;
    }

    private @Nullable State run(int position) {
        State state = enter(position);
        if (state == null) {
            return null;
        }
        int block = order.blockAt(position);
        long dead = graph.flow(block).isCall() ? abi.flags() & abi.callerSaved() : 0;
        interpreter.runner.run(graph.start(block), graph.end(block), dead, state, aliasing);
        leave(position, state);
        return state;
    }

    private @Nullable State enter(int position) {
        Loop loop = loops[position];
        List<Arrival> incoming = arrivals.get(position);
        atHeader[position] = null;
        if (loop != null && loop.enteredUnknown()) {
            return new State(new Term[abi.registerCount()]);
        } else if (incoming.isEmpty()) {
            return null;
        }
        State state = StateJoin.of(incoming, abi, aliasing);
        if (loop != null) {
            loop.enter(state, incoming, abi);
            atHeader[position] = state.copy();
        }
        return state;
    }

    private void leave(int position, State state) {
        int block = order.blockAt(position);
        State shared = null;
        for (int edge = graph.firstEdge(block); edge < graph.firstEdge(block + 1); edge++) {
            if (!followed.test(edge) || isRuledOut(block, edge, state)) {
                continue;
            }
            EdgeKind kind = graph.edgeKind(edge);
            if (shared == null || kind != EdgeKind.JUMP) {
                shared = transfers.along(block, kind, state);
            }
            arrive(position, order.positionOf(graph.edgeTarget(edge)), new Arrival(block, shared));
        }
    }

    private void arrive(int from, int to, Arrival arrival) {
        arrivals.get(to).add(arrival);
        Loop loop = loops[to];
        if (to > from || loop == null) {
            return;
        }
        State assumed = atHeader[to];
        contradicted |= assumed == null
                ? loop.enterUnknown()
                : loop.contradicts(assumed, arrival.state(), aliasing, abi.stackPointer());
    }

    private boolean isRuledOut(int block, int edge, State state) {
        Integer selector = start.selector();
        FlowKind flow = graph.flow(block);
        Term tested = discriminant(block, state);
        if (selector == null || tested == null || graph.edgeKind(edge) == EdgeKind.UNWIND) {
            return false;
        }
        Term selectorValue = Terms.truncate(Terms.constant(selector), abi.wordBits());
        Term answer = Folding.binding(interpreter.initial(abi.selectorRegister()), selectorValue, interpreter.memory)
                .fold(tested);
        if (!answer.is(Kind.CONSTANT)) {
            return false;
        }
        return flow == FlowKind.BRANCH
                ? (graph.edgeKind(edge) == EdgeKind.BRANCH) != (answer.number() != 0)
                : graph.start(graph.edgeTarget(edge)) != answer.number();
    }
}
