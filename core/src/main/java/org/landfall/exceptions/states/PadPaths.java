package org.landfall.exceptions.states;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.landfall.cfg.Function;
import org.landfall.exceptions.Dispatch;
import org.landfall.exceptions.Frame;
import org.landfall.exceptions.PadOutcome;
import org.landfall.exceptions.Site;

/**
 * The edges that a function's pads take for each selector. All pads count together, so that a state need not say which
 * one it came through, and a chain of cleanups that many pads share is explored once.
 */
final class PadPaths {
    private record Paths(BitSet blocks, BitSet edges) {}

    private final Function function;
    private final Int2ObjectMap<Paths> bySelector = new Int2ObjectOpenHashMap<>(2);

    PadPaths(Frame frame) {
        function = frame.function();
        Set<PadOutcome> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Site site : frame.sites()) {
            for (Dispatch.Arm arm : site.dispatch().arms()) {
                PadOutcome outcome = site.outcome(arm);
                if (seen.add(outcome)) {
                    add(bySelector.computeIfAbsent(arm.selector(), key -> new Paths(new BitSet(), new BitSet())), outcome);
                }
            }
        }
    }

    private void add(Paths paths, PadOutcome outcome) {
        IntSet reached = new IntOpenHashSet(outcome.blocks());
        for (int block : outcome.blocks()) {
            paths.blocks().set(block);
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (reached.contains(function.edgeTarget(edge))) {
                    paths.edges().set(edge);
                }
            }
        }
    }

    boolean allows(int selector, int block, int edge) {
        Paths paths = bySelector.get(selector);
        return paths == null || !paths.blocks().get(block) || paths.edges().get(edge);
    }
}
