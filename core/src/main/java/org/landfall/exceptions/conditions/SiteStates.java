package org.landfall.exceptions.conditions;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.symbolic.Behaviour;
import org.landfall.exceptions.symbolic.Snapshot;
import org.landfall.exceptions.symbolic.SymbolicRun;
import org.landfall.support.Cancellation;
import org.landfall.support.DepthFirst;
import org.landfall.support.Hex;
import org.landfall.support.Warnings;

/**
 * Runs the functions that a tracked exception can pass, and those that they call, on symbols. Callees run first, and
 * those of one depth in parallel. Within a recursion, the call that closes the cycle is not read.
 */
final class SiteStates {
    /** What functions do further below the ones that matter is not read. */
    private static final int MAX_CALL_DEPTH = 16;

    /** Of all files together. The program comes first, and in each file the functions nearest to a throw. */
    private static final long MAX_INSTRUCTIONS = 1_000_000;

    private final Graph graph;
    private final Predicate<Frame> isRead;
    private final BitSet passed = new BitSet();
    private final Predicate<Site> isAskedFor;
    private final SymbolicRun.@Nullable Result[] results;

    /** @param nearestFirst the frames that have sites which are asked for */
    SiteStates(Graph graph, List<Frame> nearestFirst, Predicate<Site> isAskedFor, Predicate<Frame> isRead) {
        this.isAskedFor = isAskedFor;
        this.graph = graph;
        nearestFirst.forEach(frame -> passed.set(frame.id()));
        this.isRead = isRead;
        results = new SymbolicRun.Result[graph.frames.size()];
        int[] depths = new int[results.length];
        Map<Integer, List<Frame>> byDepth = new TreeMap<>();
        for (int id : calleesFirst(needed(nearestFirst))) {
            Frame frame = graph.frames.get(id);
            depths[id] =
                    1 + calleesOf(frame).map(callee -> depths[callee]).max().orElse(0);
            byDepth.computeIfAbsent(depths[id], key -> new ArrayList<>()).add(frame);
        }
        byDepth.values().forEach(this::runAll);
    }

    int count() {
        return Stream.of(results)
                .filter(Objects::nonNull)
                .mapToInt(result -> result.calls().size())
                .sum();
    }

    /** Whether nothing is known of the site's conditions. */
    boolean lacks(Site site) {
        return results[site.frame().id()] == null || !passed.get(site.frame().id()) || !isAskedFor.test(site);
    }

    /** Null if the site cannot be reached. Not for one that it {@link #lacks}. */
    @Nullable
    Snapshot at(Site site) {
        return Objects.requireNonNull(results[site.frame().id()]).calls().get(site.block());
    }

    private BitSet needed(List<Frame> nearestFirst) {
        BitSet needed = new BitSet();
        long left = MAX_INSTRUCTIONS;
        for (LoadedModule module : graph.modules) {
            IntStream fresh = nearestFirst.stream()
                    .filter(frame -> frame.module() == module && isRead.test(frame))
                    .mapToInt(Frame::id);
            for (int depth = 0; depth <= MAX_CALL_DEPTH; depth++) {
                IntArrayList added = new IntArrayList();
                for (int id : fresh.toArray()) {
                    if (left > 0 && !needed.get(id)) {
                        needed.set(id);
                        added.add(id);
                        left -= graph.frames.get(id).function().instructionCount();
                    }
                }
                fresh = added.intStream().flatMap(id -> calleesOf(graph.frames.get(id)));
            }
        }
        return needed;
    }

    private IntArrayList calleesFirst(BitSet needed) {
        Int2ObjectMap<int[]> callees = new Int2ObjectOpenHashMap<>();
        needed.stream()
                .forEach(id -> callees.put(
                        id, calleesOf(graph.frames.get(id)).filter(needed::get).toArray()));
        IntArrayList postorder = new IntArrayList();
        IntPredicate mark = DepthFirst.marking(new BitSet());
        needed.stream()
                .forEach(root -> DepthFirst.search(
                        root, id -> callees.get(id).length, (id, index) -> callees.get(id)[index], mark, postorder));
        return postorder;
    }

    private IntStream calleesOf(Frame frame) {
        FunctionCfg function = frame.function();
        return IntStream.range(0, function.blockCount())
                .filter(block -> function.calleeCount(block) == 1)
                .mapToObj(block -> graph.frameAt(frame.module(), function.onlyCallee(block)))
                .filter(callee -> callee != null && isRead.test(callee))
                .mapToInt(Frame::id);
    }

    /** Results are stored once all have run, so that none depends on the order. */
    private void runAll(List<Frame> frames) {
        Map<LoadedModule, List<Frame>> byModule =
                frames.stream().collect(Collectors.groupingBy(Frame::module, LinkedHashMap::new, Collectors.toList()));
        byModule.forEach((module, own) -> {
            List<Optional<SymbolicRun.Result>> found =
                    module.workers().map(own, (worker, frame) -> Optional.ofNullable(run(frame, worker)));
            for (int index = 0; index < own.size(); index++) {
                results[own.get(index).id()] = found.get(index).orElse(null);
            }
        });
    }

    private SymbolicRun.@Nullable Result run(Frame frame, WorkerContext worker) {
        Effects effects = new Effects(frame.module().program().code(), frame.function(), worker);
        BitSet wanted = new BitSet();
        frame.sites().stream()
                .filter(site -> passed.get(frame.id()) && isAskedFor.test(site))
                .forEach(site -> wanted.set(site.block()));
        try {
            return SymbolicRun.of(effects, callee -> behaviourOf(frame.module(), callee), wanted::get);
        } catch (RuntimeException bug) {
            Cancellation.check();
            frame.module()
                    .image()
                    .warnings()
                    .add(
                            Warnings.Kind.INTERNAL_ERROR,
                            "internal error in the conditions of the function at "
                                    + Hex.of(frame.function().entry()) + " (" + bug + "); none of them is decided");
            return null;
        }
    }

    private @Nullable Behaviour behaviourOf(LoadedModule module, long callee) {
        Frame frame = graph.frameAt(module, callee);
        SymbolicRun.Result result = frame == null ? null : results[frame.id()];
        return result == null ? null : result.behaviour();
    }
}
