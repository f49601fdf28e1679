package org.landfall.exceptions.symbolic;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * One function, run from its entry in reverse postorder. A loop runs again until it is known what varies in it. Ways
 * that the path condition rules out are not taken.
 */
public final class SymbolicRun {
    private static final int MAX_BLOCKS = 5_000;

    /** How often each block may run, on average. */
    private static final int PATIENCE = 12;

    /**
     * What is kept of a run.
     *
     * @param calls the state at each call that was asked for and can be reached, by block
     * @param behaviour null if the function does not return
     */
    public record Result(
            Int2ObjectMap<Snapshot> calls, @Nullable Behaviour behaviour) {}

    private record Arrival(int from, Snapshot state) {}

    private final FunctionCfg function;
    private final Symbolism symbols;
    private final SnapshotRunner runner;
    private final Calls calls;
    private final IntPredicate wanted;
    private final int[] order;
    private final int[] positions;
    private final List<List<Arrival>> arrivals = new ArrayList<>();
    private final @Nullable LoopHead[] loops;
    private final @Nullable Snapshot[] returns;
    private final Int2ObjectMap<Snapshot> atCalls = new Int2ObjectOpenHashMap<>(0);
    private boolean isLost;

    private SymbolicRun(Effects effects, LongFunction<@Nullable Behaviour> behaviours, IntPredicate wanted) {
        this.wanted = wanted;
        function = effects.function();
        symbols = new Symbolism(effects.code());
        Snapshot entry = Snapshot.atEntry(symbols);
        runner = new SnapshotRunner(effects.worker().decoder(), entry);
        calls = new Calls(effects, runner, behaviours, symbols);
        order = function.reversePostorder();
        positions = new int[function.blockCount()];
        for (int position = 0; position < order.length; position++) {
            positions[order[position]] = position;
            arrivals.add(new ArrayList<>(2));
        }
        arrivals.get(0).add(new Arrival(-1, entry));
        loops = new LoopHead[order.length];
        returns = new Snapshot[order.length];
        findLoops();
    }

    /** Null if the function is too large or too tangled. {@code behaviours} gives null for a callee that is not read. */
    public static @Nullable Result of(
            Effects effects, LongFunction<@Nullable Behaviour> behaviours, IntPredicate wanted) {
        FunctionCfg function = effects.function();
        if (function.blockCount() > MAX_BLOCKS || function.entryBlock() < 0 || function.hasUnresolvedJump()) {
            return null;
        }
        return new SymbolicRun(effects, behaviours, wanted).run();
    }

    private void findLoops() {
        for (int position = 0; position < order.length; position++) {
            for (int edge = function.firstEdge(order[position]);
                    edge < function.firstEdge(order[position] + 1);
                    edge++) {
                int head = positions[function.edgeTarget(edge)];
                if (head <= position) {
                    LoopHead loop = Objects.requireNonNullElseGet(loops[head], LoopHead::new);
                    loop.lastPosition = position;
                    loops[head] = loop;
                }
            }
        }
    }

    private @Nullable Result run() {
        int budget = PATIENCE * (order.length + PATIENCE);
        for (int position = 0; position < order.length; position = next(position)) {
            if (budget-- == 0 || isLost) {
                return null;
            }
            visit(position);
        }
        Behaviour behaviour = Arrays.stream(returns)
                .filter(Objects::nonNull)
                .reduce(Snapshot::join)
                .map(end -> Behaviour.of(end, calls.isOpen))
                .orElse(null);
        return isLost ? null : new Result(atCalls, behaviour);
    }

    /** Goes back to the head of a loop that ends here, if it has to run again. */
    private int next(int position) {
        int block = order[position];
        int next = position + 1;
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            int head = positions[function.edgeTarget(edge)];
            LoopHead loop = head <= position ? loops[head] : null;
            if (loop != null && loop.lastPosition == position && loop.isContradicted) {
                next = Math.min(next, head);
            }
        }
        for (int again = next; again <= position; again++) {
            withdraw(again);
        }
        return next;
    }

    private void withdraw(int position) {
        int block = order[position];
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            arrivals.get(positions[function.edgeTarget(edge)]).removeIf(arrival -> arrival.from() == position);
        }
    }

    private void visit(int position) {
        Snapshot joined = arrivals.get(position).stream()
                .map(Arrival::state)
                .reduce(Snapshot::join)
                .orElse(null);
        if (joined == null) {
            return;
        }
        LoopHead loop = loops[position];
        Snapshot state = loop == null ? joined.copy() : loop.enter(joined);
        int block = order[position];
        FlowKind flow = function.flow(block);
        runner.run(
                function.start(block),
                function.end(block),
                flow.isCall() ? symbols.abi.flags() & symbols.abi.callerSaved() : 0,
                state);
        Term decider = flow == FlowKind.INDIRECT_JUMP ? runner.target : runner.condition;
        if (wanted.test(block)) {
            atCalls.put(block, state);
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            arrive(position, positions[function.edgeTarget(edge)], along(block, edge, state, decider));
        }
        if (flow == FlowKind.RETURN) {
            returns[position] = state;
        } else if (!flow.isCall() && function.calls(block)) {
            returns[position] = calls.returned(block, state);
        }
    }

    private @Nullable Snapshot along(int block, int edge, Snapshot state, @Nullable Term decider) {
        FlowKind flow = function.flow(block);
        EdgeKind kind = function.edgeKind(edge);
        if (kind == EdgeKind.UNWIND) {
            isLost |= !flow.isCall();
            return calls.unwound(block, state);
        } else if (flow.isCall()) {
            Snapshot after = calls.returned(block, state);
            return decider == null || after == null ? after : after.join(state);
        } else if (flow == FlowKind.SYSTEM_CALL) {
            Snapshot after = state.copy();
            OpaqueCalls.write(after, 0);
            after.registers[symbols.abi.result()] = null;
            return after;
        } else if (decider == null) {
            return state;
        } else if (flow != FlowKind.INDIRECT_JUMP) {
            return state.taking(decider, kind != EdgeKind.FALLTHROUGH);
        }
        Term destination = Terms.constant(function.start(function.edgeTarget(edge)));
        boolean isSwitch = kind == EdgeKind.JUMP && (decider.isInvariant() || decider.is(Kind.CONSTANT));
        return isSwitch ? state.taking(Terms.compare(Kind.EQUAL, decider, destination, Long.SIZE), true) : state;
    }

    private void arrive(int from, int to, @Nullable Snapshot state) {
        LoopHead loop = to <= from ? loops[to] : null;
        if (state != null && loop == null) {
            arrivals.get(to).add(new Arrival(from, state));
        } else if (state != null && loop != null && !loop.comeBack(state)) {
            enterFromBelow(to, loop, state);
        }
    }

    /** A loop with two entries can be entered by the later one alone. */
    private void enterFromBelow(int head, LoopHead loop, Snapshot state) {
        arrivals.get(head).add(new Arrival(-1, state));
        loop.isContradicted = true;
    }
}
