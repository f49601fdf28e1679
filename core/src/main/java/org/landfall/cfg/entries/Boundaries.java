package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.EntryCheck;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.query.StackHeights;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;

/**
 * Finds the other functions that the exploration of one without a call frame ran into: by a tail call, through a table
 * of functions, or past a call that does not return. Such a function keeps the calling convention and stands apart,
 * in that no edge which only a single function could contain leads into it or across its start.
 */
final class Boundaries {
    /**
     * @param entries the functions that are certain enough to be explored at once
     * @param distant targets of tail calls that may yet turn out to lie inside a function that is not known so far
     * @param conditional distant targets of conditional jumps, which are cold parts unless several functions use them
     * @param bound the addresses at which the function's own edges rule out another
     */
    record Found(Map<Long, Evidence> entries, LongSet distant, LongSet conditional, Ranges bound) {}

    private final DiscoveryState discovery;
    private final Code code;
    private final FunctionCfg function;
    private final WorkerContext worker;
    private final Range extent;
    private final StackHeights heights;

    /** Where each block's first instruction that is not padding stands. */
    private final long[] starts;

    private final List<Range> spanned = new ArrayList<>();
    private final Map<Long, Evidence> proposed = new TreeMap<>();
    private final LongSet distant = new LongOpenHashSet(0);
    private final LongSet conditional = new LongOpenHashSet(0);
    private final LongSet returnHeights = new LongOpenHashSet();

    private Boundaries(DiscoveryState discovery, FunctionCfg function, WorkerContext worker) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.function = function;
        this.worker = worker;
        extent = new Range(function.entry(), Sorted.after(discovery.entries.sorted(), function.entry()));
        heights = StackHeights.of(function, code, worker);
        starts = new long[function.blockCount()];
        for (int block = 0; block < starts.length; block++) {
            starts[block] = worker.skipPadding(function.start(block), extent.end());
            if (leaves(block)) {
                returnHeights.add(heightAt(block));
            }
        }
    }

    static Found in(FunctionCfg function, DiscoveryState discovery, WorkerContext worker) {
        return new Boundaries(discovery, function, worker).find();
    }

    /** Whether an indirect jump of the function leads to {@code address}. */
    static boolean isCase(FunctionCfg function, long address) {
        int target = function.blockAt(address);
        for (int block : target < 0 ? new int[0] : function.indirectBlocks()) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (function.edgeTarget(edge) == target && function.flow(block) == FlowKind.INDIRECT_JUMP) {
                    return true;
                }
            }
        }
        return false;
    }

    private Found find() {
        for (int block = 0; block < function.blockCount(); block++) {
            boolean mayCall = function.flow(block) == FlowKind.INDIRECT_JUMP && mayBeTailCall(block);
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (starts[block] < function.end(block)) {
                    weigh(block, edge, mayCall);
                }
            }
        }
        Ranges inside = new Ranges(spanned);
        LongPredicate isRuledOut = address -> inside.contains(address) || !couldStart(address);
        proposed.keySet().removeIf(isRuledOut::test);
        distant.removeIf(isRuledOut);
        conditional.removeIf(isRuledOut);
        addPointedTo();
        return new Found(proposed, distant, conditional, inside);
    }

    /** A pointer that no jump of the function uses starts another function, even in the middle of this one. */
    private void addPointedTo() {
        long[] pointers = code.image().positionIndependent() ? discovery.taken : discovery.takenByCode;
        for (long address : Sorted.within(pointers, extent)) {
            boolean believed = code.image().positionIndependent() || isAligned(address);
            if (believed && !isCase(function, address) && startsInstruction(address) && couldStart(address)) {
                proposed.put(address, Evidence.POINTER);
            }
        }
    }

    private boolean startsInstruction(long address) {
        int block = function.blockAround(address);
        return block >= 0 && worker.isBoundary(function.start(block), address);
    }

    private void weigh(int block, int edge, boolean mayCall) {
        int target = function.edgeTarget(edge);
        long address = starts[target];
        FlowKind flow = function.flow(block);
        if (target == function.entryBlock()) {
            return;
        } else if (flow.isCall() && function.edgeKind(edge) == EdgeKind.FALLTHROUGH) {
            afterCall(block, address);
        } else if (mayCall) {
            proposeIfTaken(address);
        } else if (flow == FlowKind.JUMP && heightAt(block) == 0 && isOnward(block, target)) {
            tailCall(block, function.start(target));
        } else if (function.edgeKind(edge) == EdgeKind.BRANCH
                && heightAt(block) == 0
                && !extent.contains(address)
                && isOnward(block, target)) {
            conditional.add(function.start(target));
        } else {
            bind(function.last(block), address);
        }
    }

    /**
     * No compiler jumps to the next instruction of the same function. Other targets must be placed as functions are.
     */
    private void tailCall(int block, long target) {
        if (isAligned(target) || worker.skipPadding(function.end(block), target) == target) {
            proposed.put(target, Evidence.TAIL_CALL);
        } else if (!extent.contains(target)) {
            distant.add(target);
        } else if (!isAligned(function.entry()) || !discovery.entries.areMostlyAligned()) {
            proposed.put(target, Evidence.TAIL_CALL);
        } else {
            proposeIfTaken(target);
        }
    }

    /** Code that returns with the height that it began with, and not with none, never had the caller's frame. */
    private void afterCall(int block, long address) {
        if (heightAt(block) > 0 && returnHeights.contains(heightAt(block)) && extent.contains(address)) {
            proposed.putIfAbsent(address, Evidence.GAP);
        }
        proposeIfTaken(address);
    }

    private void proposeIfTaken(long address) {
        if (Sorted.contains(discovery.taken, address)) {
            proposed.put(address, Evidence.POINTER);
        }
    }

    /** Notes that no function starts at {@code to} nor, within the function's extent, between the two. */
    private void bind(long from, long to) {
        spanned.add(new Range(to, to + 1));
        if (extent.contains(from) && extent.contains(to)) {
            spanned.add(new Range(Math.min(from, to) + 1, Math.max(from, to) + 1));
        }
    }

    /**
     * Whether a jump goes forward within the extent, or to distant code that does not come back as a cold part does.
     */
    private boolean isOnward(int block, int target) {
        long site = function.last(block);
        long address = function.start(target);
        if (extent.contains(address)) {
            return extent.contains(site) && address > site;
        }
        long[] entries = discovery.entries.sorted();
        return Sorted.floor(entries, site) != Sorted.floor(entries, address)
                && !comesBack(target)
                && !onlyAborts(target);
    }

    /** Compilers call a function that does not return, for the sake of backtraces; they jump only to a cold part. */
    private boolean onlyAborts(int block) {
        return function.flow(block).isCall()
                && function.successor(block, EdgeKind.FALLTHROUGH) < 0
                && !isAligned(function.start(block));
    }

    private boolean comesBack(int target) {
        long end = Sorted.after(discovery.entries.sorted(), function.start(target));
        for (int block = target; block < function.blockCount() && function.start(block) < end; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int to = function.edgeTarget(edge);
                if (extent.contains(function.start(to)) && to != function.entryBlock()) {
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * Position-independent switches hold offsets, so plain pointers there are to functions. At a fixed address both
     * kinds of table look alike, and the targets themselves must look like functions.
     */
    private boolean mayBeTailCall(int block) {
        Indirect how = function.indirect(block);
        if (how == null || heightAt(block) != 0) {
            return false;
        } else if (how.status() != Indirect.Status.EXACT) {
            return true;
        }
        LongArrayList targets = new LongArrayList();
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            targets.add(function.start(function.edgeTarget(edge)));
        }
        boolean plausible = targets.longStream().allMatch(at -> Sorted.contains(discovery.taken, at) && couldStart(at));
        return plausible
                && (code.image().positionIndependent()
                        || targets.longStream().allMatch(at -> Sorted.contains(discovery.takenByCode, at))
                        || (!isGuarded(block) && targets.longStream().allMatch(this::isAligned)));
    }

    /** Whether a branch comes just before the block, as the bounds check of a switch does. */
    private boolean isGuarded(int block) {
        return block > function.entryBlock() && function.flow(block - 1) == FlowKind.BRANCH;
    }

    private boolean isAligned(long address) {
        return address % code.abi().functionAlignment() == 0;
    }

    private boolean couldStart(long address) {
        int block = function.blockAround(address);
        return block >= 0
                && starts[block] < function.end(block)
                && function.flow(block) != FlowKind.TRAP
                && code.survey().fragmentAt(address) == null
                && !discovery.entries.contains(address)
                && EntryCheck.keepsConvention(address, discovery, worker);
    }

    private boolean leaves(int block) {
        return function.flow(block) == FlowKind.RETURN
                || (function.flow(block) == FlowKind.JUMP && function.calleeCount(block) > 0);
    }

    private long heightAt(int block) {
        return heights.at(function.last(block));
    }
}
