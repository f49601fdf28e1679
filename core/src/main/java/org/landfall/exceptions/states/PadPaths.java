package org.landfall.exceptions.states;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.IntPredicate;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.HandlerCode;
import org.landfall.exceptions.pads.PadOutcome;

/**
 * The edges that a function's pads take for each selector. All pads count together, so that a state need not say which
 * one it came through, and a chain of cleanups that many pads share is explored once.
 */
final class PadPaths {
    private record Paths(BitSet blocks, BitSet edges) {
        boolean allow(int block, int edge) {
            return !blocks.get(block) || edges.get(edge);
        }
    }

    /** @param settled the blocks of handlers from which the selector no longer matters */
    private record Selected(Paths inFlight, Paths inHandler, BitSet settled) {
        Selected() {
            this(new Paths(new BitSet(), new BitSet()), new Paths(new BitSet(), new BitSet()), new BitSet());
        }
    }

    private final FunctionCfg function;
    private final Int2ObjectMap<Selected> bySelector = new Int2ObjectOpenHashMap<>(2);

    PadPaths(Frame frame) {
        function = frame.function();
        bySelector.defaultReturnValue(new Selected());
        Set<PadOutcome> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Site site : frame.sites()) {
            for (PersonalityResult.Arm arm : site.decision().arms()) {
                PadOutcome outcome = site.outcome(arm);
                if (seen.add(outcome)) {
                    add(bySelector.computeIfAbsent(arm.selector(), key -> new Selected()), outcome);
                }
            }
        }
    }

    private void add(Selected selected, PadOutcome outcome) {
        BitSet reached = new BitSet();
        for (int block : outcome.blocks()) {
            reached.set(block);
        }
        add(selected.inFlight(), outcome.blocks(), edge -> reached.get(function.edgeTarget(edge)));
        HandlerCode handler = outcome.handler();
        IntSet ruledOut = new IntOpenHashSet(handler.ruledOut());
        add(selected.inHandler(), handler.blocks(), edge -> !ruledOut.contains(edge));
        Arrays.stream(handler.continuations()).forEach(selected.settled()::set);
    }

    private void add(Paths paths, int[] blocks, IntPredicate taken) {
        for (int block : blocks) {
            paths.blocks().set(block);
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (!paths.edges().get(edge) && taken.test(edge)) {
                    paths.edges().set(edge);
                }
            }
        }
    }

    boolean allowsInFlight(int selector, int block, int edge) {
        return bySelector.get(selector).inFlight().allow(block, edge);
    }

    /** Clang begins one catch for several clauses, and tells them apart afterwards. */
    boolean testsSelector(int selector, int block) {
        Selected selected = bySelector.get(selector);
        return selected.inHandler().blocks().get(block) && !selected.settled().get(block);
    }

    boolean allowsInHandler(int selector, int block, int edge) {
        return bySelector.get(selector).inHandler().allow(block, edge);
    }
}
