package org.landfall.exceptions;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import org.landfall.cfg.Function;
import org.landfall.ir.EdgeKind;

/** For a function with pads: which of its blocks can run, and what each of its handlers catches. Both only grow. */
final class FrameState {
    private final Function function;
    private final BitSet live = new BitSet();
    private final BitSet ordinary;
    private final BitSet flooded = new BitSet();
    private final Int2ObjectOpenHashMap<TypeSet> caught = new Int2ObjectOpenHashMap<>(0);

    /** Counts changes that sites seen earlier may depend on. */
    int version;

    FrameState(Function function) {
        this.function = function;
        flood(function.entryBlock());
        ordinary = (BitSet) live.clone();
    }

    /** Whether the block can run without any exception having landed in this frame. */
    boolean isOrdinary(int block) {
        return ordinary.get(block);
    }

    boolean isLive(int block) {
        return live.get(block);
    }

    /** Whether the block runs only while an exception is in flight, before any handler has begun. */
    boolean isCleanupCode(int block) {
        return live.get(block) && !flooded.get(block);
    }

    /** The types that the handler which begins at {@code block} catches. */
    TypeSet caughtAt(int block) {
        return caught.getOrDefault(block, TypeSet.EMPTY);
    }

    void land(PadOutcome outcome, TypeSet types) {
        for (int block : outcome.blocks()) {
            if (outcome.absorbs()) {
                flood(block);
            } else if (!live.get(block)) {
                live.set(block);
                version++;
            }
        }
        for (int block : outcome.catches()) {
            if (!caughtAt(block).containsAll(types)) {
                caught.put(block, caughtAt(block).union(types));
                version++;
                flood(block);
            }
        }
    }

    private void flood(int start) {
        IntArrayList pending = IntArrayList.of(start);
        while (!pending.isEmpty()) {
            int block = pending.popInt();
            if (flooded.get(block)) {
                continue;
            }
            flooded.set(block);
            live.set(block);
            version++;
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (function.edgeKind(edge) != EdgeKind.UNWIND) {
                    pending.add(function.edgeTarget(edge));
                }
            }
        }
    }
}
