package org.landfall.exceptions.solve;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.BitSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.pads.HandlerCode;
import org.landfall.exceptions.pads.OpenHandlers;
import org.landfall.exceptions.pads.PadOutcome;

/** For a function with pads: which of its blocks can run, and what each of its handlers catches. Both only grow. */
final class FrameState {
    private final FunctionCfg function;
    private final OpenHandlers handlers;
    private final BitSet live = new BitSet();

    /** The live blocks after {@code __cxa_begin_catch} that still branch on the selector. */
    private final BitSet settled = new BitSet();

    /** The blocks that run with no exception in flight, and whose successors are all known to be live. */
    private final BitSet flooded = new BitSet();

    /** The blocks of plain cleanups whose successors are all known to be live. */
    private final BitSet cleaning = new BitSet();

    private final BitSet ordinary;
    private final Int2ObjectOpenHashMap<TypeSet> caught = new Int2ObjectOpenHashMap<>(0);

    /** The clauses of a long chain share one array of blocks. */
    private int[] lastWoken = PadOutcome.NO_BLOCKS;

    /** Counts changes that sites seen earlier may depend on. */
    int version;

    FrameState(FunctionCfg function, OpenHandlers handlers) {
        this.function = function;
        this.handlers = handlers;
        flood(function.entryBlock());
        ordinary = (BitSet) live.clone();
    }

    /** Whether the handler can begin without any exception having landed in this frame. */
    boolean beginsWithoutLanding(int handler) {
        return ordinary.get(handlers.beginningOf(handler));
    }

    boolean isLive(int block) {
        return live.get(block);
    }

    /** Whether the block runs only while an exception is in flight, before any handler has begun. */
    boolean isCleanupCode(int block) {
        return live.get(block) && !flooded.get(block) && !settled.get(block);
    }

    TypeSet caughtBy(int handler) {
        return caught.getOrDefault(handler, TypeSet.EMPTY);
    }

    void land(PadOutcome outcome, TypeSet types) {
        if (outcome.plainPad >= 0) {
            spread(outcome.plainPad, cleaning);
            return;
        }
        for (int block : outcome.blocks() == lastWoken ? PadOutcome.NO_BLOCKS : outcome.blocks()) {
            if (outcome.absorbs()) {
                flood(block);
            } else {
                wake(block);
            }
        }
        lastWoken = outcome.absorbs() ? lastWoken : outcome.blocks();
        for (int block : outcome.catches()) {
            int handler = handlers.numberOf(block, outcome);
            if (!caughtBy(handler).containsAll(types)) {
                caught.put(handler, caughtBy(handler).union(types));
                version++;
                enter(outcome.handler());
            }
        }
    }

    private void enter(HandlerCode handler) {
        for (int block : handler.blocks()) {
            wake(block);
            settled.set(block);
        }
        for (int block : handler.continuations()) {
            flood(block);
        }
    }

    private void wake(int block) {
        if (!live.get(block)) {
            live.set(block);
            version++;
        }
    }

    private void flood(int start) {
        spread(start, flooded);
    }

    /** Wakes all that ordinary edges reach from {@code start}, unless it is {@code done} already. */
    private void spread(int start, BitSet done) {
        if (!done.get(start)) {
            function.reach(start, function::isOrdinary, done).forEach((int block) -> wake(block));
        }
    }
}
