package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntIterator;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.values.Interpretation;
import org.landfall.values.Point;
import org.landfall.values.Term.Kind;
import org.landfall.values.Value;

/** Runs the value analysis on demand, over the smallest region of a function that settles each query. */
public final class FunctionValues {
    private static final int MAX_CHAIN = 4;
    private static final int MAX_SOURCES = 16;

    /**
     * Blocks that must run one after another: {@code root}, then the {@code rest}, which end in the one asked about.
     */
    private record Chain(int root, IntSet rest) {}

    private record Source(int root, int register) {}

    private final FunctionCfg function;
    private final WorkerContext worker;
    private final Effects effects;
    private final Map<DoubtfulReturns.Reason, Interpretation> undoubted = new HashMap<>();
    private @Nullable Predecessors predecessors;
    private @Nullable Definitions definitions;
    private @Nullable Interpretation whole;

    public FunctionValues(Code code, FunctionCfg function, WorkerContext worker) {
        this.function = function;
        this.worker = worker;
        this.effects = new Effects(code, function, worker);
    }

    /** The state at the end of {@code block}, from the smallest region that {@code suffices}, else from the entry. */
    public Point at(int block, Predicate<Point> suffices) {
        Point point = near(block, suffices);
        return suffices.test(point) ? point : fromEntry(block);
    }

    /** The state from the block alone if that {@code suffices}, else from the few blocks that must run before it. */
    public Point near(int block, Predicate<Point> suffices) {
        Point point = run(block, new Chain(block, IntSet.of()), Map.of());
        return suffices.test(point) || onlyPredecessor(block) < 0 ? point : run(block, chain(block), Map.of());
    }

    /** The starts and ends of the blocks that {@link #near} may read. */
    public long[] codeNear(int block) {
        Chain chain = chain(block);
        LongArrayList bounds = LongArrayList.of(function.start(chain.root()), function.end(chain.root()));
        for (IntIterator rest = chain.rest().iterator(); rest.hasNext(); ) {
            int next = rest.nextInt();
            bounds.add(function.start(next));
            bounds.add(function.end(next));
        }
        return bounds.toLongArray();
    }

    /** The state at the end of {@code block}, over all paths from the entry. */
    public Point fromEntry(int block) {
        Point point = whole().at(block);
        return point == null ? run(block, chain(block), Map.of()) : point;
    }

    public Interpretation whole() {
        if (whole == null) {
            whole = worker.interpreter().whole(function, effects, function.entryBlock());
        }
        return whole;
    }

    /** The state at {@code block} over the paths that take no doubtful return. Null if no such path leads there. */
    public @Nullable Point without(DoubtfulReturns.Reason reason, int block) {
        return undoubted.computeIfAbsent(reason, this::interpretWithout).at(block);
    }

    private Interpretation interpretWithout(DoubtfulReturns.Reason reason) {
        BitSet doubtful = DoubtfulReturns.edges(effects, reason);
        return worker.interpreter().fromEntry(function, effects, function.entryBlock(), edge -> !doubtful.get(edge));
    }

    /** Whether the whole function has been interpreted already, so that asking for less would save nothing. */
    public boolean isWholeKnown() {
        return whole != null;
    }

    /**
     * What {@code register} can hold before the blocks that must run before {@code block}: one value from each place
     * that sets it, and an initial value for the function's caller. Null if that takes more than following copies.
     */
    public @Nullable List<Value> sources(int block, int register) {
        return sourcesAt(chain(block).root(), register);
    }

    private @Nullable List<Value> sourcesAt(int block, int register) {
        List<Value> values = new ArrayList<>();
        List<Source> pending = new ArrayList<>(List.of(new Source(block, register)));
        for (int index = 0; index < pending.size(); index++) {
            Source next = pending.get(index);
            IntArrayList blocks = definitions().reaching(next.root(), next.register());
            if (blocks == null || pending.size() + values.size() + blocks.size() > MAX_SOURCES) {
                return null;
            }
            blocks.forEach(source -> addSource(source, next.register(), values, pending));
        }
        return values.isEmpty() ? null : values;
    }

    private void addSource(int block, int register, List<Value> values, List<Source> pending) {
        if (block == Definitions.CALLER) {
            values.add(worker.interpreter().trace().register(register));
            return;
        }
        Chain chain = chain(block);
        Value value = run(block, chain, Map.of()).register(register);
        if (!value.term().is(Kind.INITIAL)) {
            values.add(value);
        } else if (!pending.contains(new Source(chain.root(), (int) value.term().number()))) {
            pending.add(new Source(chain.root(), (int) value.term().number()));
        }
    }

    /**
     * The state from the blocks that must run before {@code block}, with those of {@code registers} that are constant.
     */
    public Point withConstants(int block, List<Integer> registers) {
        return run(block, chain(block), constants(chain(block).root(), registers));
    }

    /** Those of {@code registers} that hold one constant on every way into {@code block}. */
    public Map<Integer, Long> constants(int block, List<Integer> registers) {
        Map<Integer, Long> constants = new HashMap<>();
        for (int register : registers) {
            List<Value> sources = Objects.requireNonNullElse(sourcesAt(block, register), List.of());
            boolean same = sources.stream()
                    .allMatch(each -> each.term().equals(sources.get(0).term()));
            if (!sources.isEmpty() && same && sources.get(0).term().is(Kind.CONSTANT)) {
                constants.put(register, sources.get(0).term().number());
            }
        }
        return constants;
    }

    /** Those of {@code registers} whose low half, as wide as a selector, branches fix on every way into {@code pad}. */
    public Map<Integer, Long> testedSelectors(int pad, List<Integer> registers) {
        Map<Integer, Long> numbers = new HashMap<>();
        for (int register : registers) {
            List<OptionalLong> seen = IntStream.range(0, predecessors().count(pad))
                    .mapToObj(index -> fromEntry(predecessors().source(pad, index))
                            .lowHalf(register)
                            .number())
                    .distinct()
                    .toList();
            if (seen.size() == 1 && seen.get(0).isPresent()) {
                numbers.put(register, seen.get(0).getAsLong());
            }
        }
        return numbers;
    }

    /** The states from the same blocks, for each constant that {@code register} holds on some path to them. */
    public List<Point> withEachConstant(int block, int register) {
        return Objects.requireNonNullElse(sources(block, register), List.<Value>of()).stream()
                .filter(source -> source.term().is(Kind.CONSTANT))
                .map(source ->
                        run(block, chain(block), Map.of(register, source.term().number())))
                .toList();
    }

    private Point run(int block, Chain chain, Map<Integer, Long> constants) {
        return Objects.requireNonNull(worker.interpreter()
                .region(function, effects, chain.root(), chain.rest(), constants)
                .at(block));
    }

    private Chain chain(int block) {
        IntSet rest = new IntArraySet(MAX_CHAIN);
        int root = block;
        while (rest.size() + 1 < MAX_CHAIN && canGoBack(root, rest)) {
            rest.add(root);
            root = onlyPredecessor(root);
        }
        return new Chain(root, rest);
    }

    private boolean canGoBack(int block, IntSet rest) {
        int before = onlyPredecessor(block);
        return before >= 0 && before != block && !rest.contains(before);
    }

    private int onlyPredecessor(int block) {
        boolean only = predecessors().count(block) == 1 && block != function.entryBlock();
        return only ? predecessors().source(block, 0) : -1;
    }

    private Predecessors predecessors() {
        if (predecessors == null) {
            predecessors = new Predecessors(function);
        }
        return predecessors;
    }

    private Definitions definitions() {
        if (definitions == null) {
            definitions = new Definitions(function, predecessors(), effects);
        }
        return definitions;
    }
}
