package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.support.DepthFirst;
import org.landfall.support.IntWorklist;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.values.FlowGraph;

/** One function's blocks, numbered in address order, with its split-off parts. Fixed once it has been explored. */
public final class FunctionCfg implements FlowGraph {
    private static final int MAX_PADDING = 16;
    private static final int KIND_BITS = 2;
    private static final FlowKind[] FLOWS = FlowKind.values();
    private static final EdgeKind[] EDGE_KINDS = EdgeKind.values();

    private final long entry;
    private final int entryBlock;
    private final long[] starts;
    private final int[] sizes;
    private final byte[] lastSizes;
    private final byte[] flows;
    private final int[] firstEdges;
    private final int[] edges;
    private final int[] firstCallees;
    private final long[] callees;
    private final Int2ObjectMap<Indirect> indirect;
    private final Int2ObjectMap<long[]> unreachableCases;
    private final List<Fragment> parts;
    private final int instructionCount;

    public FunctionCfg(long entry, FunctionBuilder built, List<Fragment> parts) {
        this.entry = entry;
        this.parts = parts;
        starts = built.starts;
        sizes = built.sizes;
        lastSizes = built.lastSizes;
        flows = built.flows;
        firstEdges = built.firstEdges;
        edges = built.edges.toIntArray();
        firstCallees = built.firstCallees;
        callees = built.callees.toLongArray();
        indirect = built.indirect;
        unreachableCases = built.unreachableCases;
        instructionCount = built.instructionCount;
        entryBlock = blockAt(entry);
    }

    /** An edge, packed into one number. */
    static int edge(EdgeKind kind, int target) {
        return target << KIND_BITS | kind.ordinal();
    }

    static int blockOf(int packed) {
        return packed >>> KIND_BITS;
    }

    static EdgeKind kindOf(int packed) {
        return EDGE_KINDS[packed & ((1 << KIND_BITS) - 1)];
    }

    public long entry() {
        return entry;
    }

    public int entryBlock() {
        return entryBlock;
    }

    public int instructionCount() {
        return instructionCount;
    }

    /** The fragments that the function's code lies in. Empty if it has no call frame. */
    public List<Fragment> parts() {
        return parts;
    }

    @Override
    public int blockCount() {
        return starts.length;
    }

    @Override
    public long start(int block) {
        return starts[block];
    }

    @Override
    public long end(int block) {
        return starts[block] + sizes[block];
    }

    /** The address of the block's last instruction. */
    public long last(int block) {
        return end(block) - lastSizes[block];
    }

    @Override
    public FlowKind flow(int block) {
        return FLOWS[flows[block]];
    }

    /** The block that starts at {@code address}, or a negative number. */
    public int blockAt(long address) {
        return Arrays.binarySearch(starts, address);
    }

    /** The block that {@code address} lies in, or -1. */
    public int blockAround(long address) {
        int block = Sorted.floor(starts, address);
        return block >= 0 && address < end(block) ? block : -1;
    }

    @Override
    public int firstEdge(int block) {
        return firstEdges[block];
    }

    @Override
    public int edgeTarget(int edge) {
        return blockOf(edges[edge]);
    }

    @Override
    public EdgeKind edgeKind(int edge) {
        return kindOf(edges[edge]);
    }

    /** Whether control takes the edge without an exception. */
    public boolean isOrdinary(int edge) {
        return edgeKind(edge) != EdgeKind.UNWIND;
    }

    /** Adds the target of each edge out of {@code block} that is {@code followed}. */
    public void addSuccessors(int block, IntPredicate followed, IntWorklist blocks) {
        for (int edge = firstEdges[block]; edge < firstEdges[block + 1]; edge++) {
            if (followed.test(edge)) {
                blocks.add(edgeTarget(edge));
            }
        }
    }

    /** Adds to {@code seen} what {@code start} reaches over {@code followed} edges, and returns the new blocks. */
    public IntArrayList reach(int start, IntPredicate followed, BitSet seen) {
        IntWorklist blocks = new IntWorklist(seen);
        blocks.add(start);
        blocks.drain(block -> addSuccessors(block, followed, blocks));
        return blocks.items();
    }

    /** The blocks that the entry reaches, each before its successors except along back edges. */
    public int[] reversePostorder() {
        IntArrayList postorder = new IntArrayList(blockCount());
        DepthFirst.search(
                entryBlock,
                block -> firstEdges[block + 1] - firstEdges[block],
                (block, index) -> edgeTarget(firstEdges[block] + index),
                DepthFirst.marking(new BitSet()),
                postorder);
        return IntArrays.reverse(postorder.toIntArray());
    }

    /** The block that an edge of {@code kind} leads to from {@code block}, or -1. */
    public int successor(int block, EdgeKind kind) {
        for (int edge = firstEdges[block]; edge < firstEdges[block + 1]; edge++) {
            if (edgeKind(edge) == kind) {
                return edgeTarget(edge);
            }
        }
        return -1;
    }

    /** How many functions and imports the block is known to call or, if it does not end in a call, to tail-call. */
    public int calleeCount(int block) {
        return firstCallees[block + 1] - firstCallees[block];
    }

    /** The entry of a function, or the address of an import; never that of an import stub. */
    public long callee(int block, int index) {
        return callees[firstCallees[block] + index];
    }

    /** The one function or import that the block calls, or 0 if there may be others. */
    public long onlyCallee(int block) {
        return calleeCount(block) == 1 && !isOpen(block) ? callee(block, 0) : 0;
    }

    /** Whether the block's transfer can reach functions that are not among its callees. */
    public boolean isOpen(int block) {
        Indirect how = indirect(block);
        return how != null && how.callsOthers();
    }

    /** Whether the block ends in an indirect transfer whose targets may be missing. */
    public boolean isUnresolved(int block) {
        Indirect how = indirect(block);
        return how != null && how.status() == Indirect.Status.UNRESOLVED;
    }

    /** Whether an edge within the function may be missing. */
    public boolean hasUnresolvedJump() {
        return Arrays.stream(indirectBlocks())
                .anyMatch(block -> isUnresolved(block) && !flow(block).isCall());
    }

    /** Whether the block ends in a call or a tail call. */
    public boolean calls(int block) {
        return flow(block).isCall() || calleeCount(block) > 0 || isOpen(block);
    }

    /** Describes an indirect transfer anew, in a way that changes no edge and no callee. */
    public void redescribe(int block, Indirect how) {
        indirect.put(block, how);
    }

    public @Nullable Indirect indirect(int block) {
        return flow(block).isIndirect() ? indirect.get(block) : null;
    }

    /** The targets of a jump table that hold no code: compilers point impossible cases at the function's end. */
    public long[] unreachableCases(int block) {
        return unreachableCases.getOrDefault(block, new long[0]);
    }

    public @Nullable Fragment partAt(long address) {
        for (int index = 0; index < parts.size(); index++) {
            if (parts.get(index).range().contains(address)) {
                return parts.get(index);
            }
        }
        return null;
    }

    /** The row of the exception table for the block's last instruction. */
    public @Nullable CallSiteRecord callSite(int block) {
        Fragment part = partAt(end(block) - 1);
        return part == null ? null : part.callSiteAt(end(block));
    }

    /** The records with a landing pad in the exception tables of all parts. */
    public List<CallSiteRecord> guardedCallSites() {
        List<CallSiteRecord> guarded = new ArrayList<>(0);
        for (Fragment part : parts) {
            for (CallSiteRecord site : part.callSites()) {
                if (site.pad() != 0) {
                    guarded.add(site);
                }
            }
        }
        return guarded;
    }

    public boolean hasDamagedHandlers() {
        return parts.stream().anyMatch(Fragment::hasDamagedHandlers);
    }

    /** The blocks whose transfer can reach functions that are not among their callees. */
    public int[] openBlocks() {
        return Arrays.stream(indirectBlocks()).filter(this::isOpen).toArray();
    }

    /** The stretches of code that the blocks cover, with the holes in a fragment closed. */
    public List<Range> extent() {
        List<Range> ranges = new ArrayList<>();
        for (int block = 0; block < blockCount(); block++) {
            Fragment part = partAt(start(block));
            Range range = part == null ? new Range(start(block), end(block)) : part.range();
            Range previous = ranges.isEmpty() ? null : ranges.get(ranges.size() - 1);
            if (previous != null && part == null && range.start() - previous.end() < MAX_PADDING) {
                ranges.set(ranges.size() - 1, new Range(previous.start(), Math.max(previous.end(), range.end())));
            } else if (previous == null || !previous.contains(start(block))) {
                ranges.add(range);
            }
        }
        return ranges;
    }

    /** The blocks whose last instruction is an indirect jump or call, in order. */
    public int[] indirectBlocks() {
        IntArrayList blocks = new IntArrayList(indirect.keySet());
        blocks.sort(null);
        return blocks.toIntArray();
    }
}
