package org.landfall.exceptions.symbolic;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.cfg.query.Effects;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.support.IntWorklist;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * One function, run from its entry in reverse postorder. A loop runs again until it is known what varies in it. Ways
 * that the path condition rules out are not taken.
 */
public final class SymbolicRun {
    private static final int MAX_BLOCKS = 5_000;

    /** Joins and calls make symbols, so their number stands for the work. */
    private static final int FREE_SYMBOLS = 20_000;

    private static final int SYMBOLS_FOR_INSTRUCTION = 40;

    private static final int MAX_THREADED = 3;
    private static final int MAX_THREADED_BYTES = 20;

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
    /** The blocks that lead to a return, or to a call that is asked for. Most cleanups do neither. */
    private final BitSet needed = new BitSet();

    private final int[] order;
    private final int[] positions;
    private final List<List<Arrival>> arrivals = new ArrayList<>();
    private final @Nullable LoopHead[] loops;
    private final @Nullable Snapshot[] returns;
    private final Int2ObjectMap<Snapshot> atCalls = new Int2ObjectOpenHashMap<>(0);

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
        findNeeded();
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

    private void findNeeded() {
        Predecessors sources = new Predecessors(function);
        IntWorklist blocks = new IntWorklist(needed);
        IntStream.of(order).filter(block -> wanted.test(block) || leaves(block)).forEach(blocks::add);
        blocks.drain(block ->
                IntStream.range(0, sources.count(block)).forEach(index -> blocks.add(sources.source(block, index))));
    }

    private boolean leaves(int block) {
        return function.flow(block) == FlowKind.RETURN || (!function.flow(block).isCall() && function.calls(block));
    }

    private void findLoops() {
        for (int position = 0; position < order.length; position++) {
            for (int edge = function.firstEdge(order[position]);
                    edge < function.firstEdge(order[position] + 1);
                    edge++) {
                int head = positions[function.edgeTarget(edge)];
                if (head <= position && needed.get(function.edgeTarget(edge))) {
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
            if (budget-- == 0
                    || symbols.serial() > FREE_SYMBOLS + (long) SYMBOLS_FOR_INSTRUCTION * function.instructionCount()) {
                return null;
            }
            visit(position);
        }
        Behaviour behaviour = Arrays.stream(returns)
                .filter(Objects::nonNull)
                .reduce(Snapshot::join)
                .map(end -> Behaviour.of(end, calls.isOpen))
                .orElse(null);
        return new Result(atCalls, behaviour);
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
        List<Arrival> ways = arrivals.get(position);
        LoopHead loop = loops[position];
        if (loop == null && ways.size() > 1 && ways.size() <= MAX_THREADED && testsFlag(order[position], ways)) {
            ways.forEach(way -> run(position, way.state().copy()));
        } else if (!ways.isEmpty()) {
            Snapshot joined =
                    ways.stream().map(Arrival::state).reduce(Snapshot::join).orElseThrow();
            run(position, loop == null ? joined.copy() : loop.enter(joined));
        }
    }

    /** The branches of {@code a && b} may set a flag, which a short block then tests. Each way takes that block alone. */
    private boolean testsFlag(int block, List<Arrival> ways) {
        boolean isShort = function.end(block) - function.start(block) <= MAX_THREADED_BYTES;
        return isShort
                && function.flow(block) == FlowKind.BRANCH
                && !function.calls(block)
                && ways.stream().anyMatch(way -> decides(block, way));
    }

    private boolean decides(int block, Arrival way) {
        runner.run(function.start(block), function.end(block), 0, way.state().copy());
        Term condition = runner.condition;
        return condition != null && condition.is(Kind.CONSTANT);
    }

    private void run(int position, Snapshot state) {
        int block = order[position];
        FlowKind flow = function.flow(block);
        runner.run(
                function.start(block),
                function.end(block),
                flow.isCall() ? symbols.abi.flags() & symbols.abi.callerSaved() : 0,
                state);
        Term decider = flow == FlowKind.INDIRECT_JUMP ? state.target : runner.condition;
        if (wanted.test(block)) {
            atCalls.put(block, state);
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (needed.get(function.edgeTarget(edge))) {
                arrive(position, positions[function.edgeTarget(edge)], along(block, edge, state, decider));
            }
        }
        if (leaves(block)) {
            returns[position] = flow == FlowKind.RETURN ? state : calls.returned(block, state);
        }
    }

    private @Nullable Snapshot along(int block, int edge, Snapshot state, @Nullable Term decider) {
        FlowKind flow = function.flow(block);
        EdgeKind kind = function.edgeKind(edge);
        if (kind == EdgeKind.UNWIND) {
            return flow.isCall() ? calls.unwound(block, state) : calls.trapped(state);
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
