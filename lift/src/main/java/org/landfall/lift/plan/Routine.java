package org.landfall.lift.plan;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.support.DepthFirst;
import org.landfall.support.Fixpoint;

/** The plan for one function: its exits, block order and slot masks. {@link Liveness} fills in the masks. */
public final class Routine {
    private static final int MAX_NAME = 120;

    public final FunctionCfg function;
    public final String name;
    public final long personality;
    public final Exit[] exits;
    final Dependencies[] dependencies;

    /** The reachable blocks, in reverse postorder. */
    public final List<Integer> order = new ArrayList<>();

    /** The blocks that can reach a return or a tail call. No caller sees the writes of the others. */
    final List<Integer> returning = new ArrayList<>();

    public final long[] liveIn;

    /** Whether anything but a direct call or jump may reach the function. */
    boolean exposed;

    boolean makesTailCalls;
    boolean isTailCalled;

    /** The callee-saved registers that it saves, and so is taken to restore. */
    long preserved;

    /** The slots that may differ once it returns. */
    long writes;

    long results;

    Routine(Program program, FunctionCfg function, WorkerContext worker) {
        this.function = function;
        name = nameOf(function.entry(), program.image().symbols().nameAt(function.entry()));
        Exits reader = new Exits(program, function, worker);
        personality = reader.personality();
        exits = new Exit[function.blockCount()];
        dependencies = new Dependencies[exits.length];
        liveIn = new long[exits.length];
        BlockCode code = new BlockCode(worker.decoder());
        for (int block = 0; block < exits.length; block++) {
            exits[block] = reader.of(block);
            code.read(function, block, exits[block]);
            dependencies[block] = Dependencies.of(code);
        }
        sortBlocks();
        findReturning();
        findSaves();
    }

    private static String nameOf(long entry, String symbol) {
        String plain = symbol.substring(0, Math.min(MAX_NAME, symbol.length())).replaceAll("\\W", "_");
        return "fn.0x" + Long.toHexString(entry) + (plain.isEmpty() ? "" : "." + plain);
    }

    private void sortBlocks() {
        List<List<Integer>> successors = Stream.of(exits).map(Exit::successors).toList();
        IntArrayList postorder = new IntArrayList();
        DepthFirst.search(
                function.entryBlock(),
                block -> successors.get(block).size(),
                (block, index) -> successors.get(block).get(index),
                DepthFirst.marking(new BitSet()),
                postorder);
        order.addAll(postorder);
        Collections.reverse(order);
    }

    private void findReturning() {
        boolean[] returns = new boolean[exits.length];
        for (int known = -1; known < returning.size(); ) {
            known = returning.size();
            for (int position = order.size() - 1; position >= 0; position--) {
                int block = order.get(position);
                Exit exit = exits[block];
                if (!returns[block]
                        && (exit.leaves() || exit.successors().stream().anyMatch(next -> returns[next]))) {
                    returns[block] = true;
                    returning.add(block);
                }
            }
        }
    }

    /** A store of a callee-saved register saves it only if no path to the store has changed it. */
    private void findSaves() {
        long[] changed = new long[exits.length];
        Fixpoint blocks = new Fixpoint(0);
        order.forEach(blocks::add);
        blocks.run(block -> {
            long after = (changed[block] | dependencies[block].written()) & Slots.CALLEE_SAVED;
            for (int next : exits[block].successors()) {
                if ((after & ~changed[next]) != 0) {
                    changed[next] |= after;
                    blocks.add(next);
                }
            }
        });
        for (int block : order) {
            dependencies[block] = dependencies[block].after(changed[block]);
            preserved |= dependencies[block].saved();
        }
    }

    public boolean isExposed() {
        return exposed;
    }

    public boolean isTailCalled() {
        return isTailCalled;
    }

    /** The slots whose values it returns. */
    public long results() {
        return results;
    }

    /** The slots that are live on entry. */
    public long parameters() {
        return (liveIn[function.entryBlock()] & ~Slots.LOCAL) | Slots.bit(Slots.STACK);
    }

    /** Native callers need the native signature, and LLVM guarantees a tail call only between equal ones. */
    public SlotSignature signature() {
        boolean fits = (parameters() & ~Slots.ARGUMENTS) == 0 && (results & ~Slots.POSSIBLE_RESULTS) == 0;
        return fits && (exposed || makesTailCalls || isTailCalled)
                ? SlotSignature.NATIVE
                : new SlotSignature(Slots.members(parameters()), Slots.members(results));
    }

    /** The function that native code enters: this one, or an adapter with the native signature. */
    public String entryName() {
        return signature().isNative() ? name : name + ".entry";
    }
}
