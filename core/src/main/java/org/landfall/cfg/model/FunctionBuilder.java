package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMaps;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.HandlerTable;

/** Cuts runs into blocks at every address that control arrives at, and packs them into arrays. */
public final class FunctionBuilder {
    final long[] starts;
    final int[] sizes;
    final byte[] lastSizes;
    final byte[] flows;
    final int[] firstEdges;
    final int[] firstCallees;
    final IntArrayList edges;
    final LongArrayList callees = new LongArrayList();
    final int instructionCount;
    Int2ObjectMap<Indirect> indirect = Int2ObjectMaps.emptyMap();
    Int2ObjectMap<long[]> unreachableCases = Int2ObjectMaps.emptyMap();

    /** For each block, the run that it ends, if it ends one. */
    private final @Nullable Run[] ended;

    /** @param leaders the sorted addresses at which blocks start */
    public FunctionBuilder(List<Run> runs, IntArrayList lengths, long[] leaders, List<Fragment> trapping) {
        int count = leaders.length;
        starts = leaders;
        sizes = new int[count];
        lastSizes = new byte[count];
        flows = new byte[count];
        firstEdges = new int[count + 1];
        firstCallees = new int[count + 1];
        edges = new IntArrayList(2 * count);
        ended = new Run[count];
        instructionCount = lengths.size();
        for (Run run : runs) {
            cut(run, lengths);
        }
        for (int block = 0; block < count; block++) {
            link(block);
            for (Fragment part : trapping) {
                linkTraps(block, part);
            }
            firstEdges[block + 1] = edges.size();
            firstCallees[block + 1] = callees.size();
        }
    }

    /** A leader inside one of the run's instructions belongs to another run, which overlaps this one. */
    private void cut(Run run, IntArrayList lengths) {
        int block = blockAt(run.start);
        int next = block + 1;
        long address = run.start;
        for (int index = 0; index < run.instructionCount; index++) {
            while (next < starts.length && starts[next] < address) {
                next++;
            }
            if (next < starts.length && starts[next] == address) {
                block = next++;
            }
            lastSizes[block] = (byte) lengths.getInt(run.firstInstruction + index);
            sizes[block] += lastSizes[block];
            address += lastSizes[block];
        }
        ended[block] = run;
    }

    private void link(int block) {
        Run run = ended[block];
        flows[block] = (byte) (run == null ? FlowKind.NEXT : run.flow).ordinal();
        if (run == null) {
            addEdge(EdgeKind.FALLTHROUGH, starts[block] + sizes[block]);
            return;
        }
        for (int edge = 0; edge < run.targets.size(); edge++) {
            addEdge(run.kinds.get(edge), run.targets.getLong(edge));
        }
        callees.addElements(callees.size(), run.callees);
        if (run.indirect != null) {
            indirect = with(indirect, block, run.indirect);
        }
        if (run.unreachableCases.length > 0) {
            unreachableCases = with(unreachableCases, block, run.unreachableCases);
        }
    }

    private static <V> Int2ObjectMap<V> with(Int2ObjectMap<V> map, int block, V value) {
        Int2ObjectMap<V> result = map.isEmpty() ? new Int2ObjectOpenHashMap<>(2) : map;
        result.put(block, value);
        return result;
    }

    /** Any instruction under a pad may trap into it; the block's closing call has its edge already. */
    private void linkTraps(int block, Fragment part) {
        HandlerTable table = part.handlers();
        long end = starts[block] + sizes[block];
        if (table == null || !part.range().contains(starts[block])) {
            return;
        }
        for (CallSiteRecord site : table.overlapping(starts[block], end)) {
            int pad = site.pad() == 0 ? -1 : blockAt(site.pad());
            if (pad >= 0
                    && !edges.subList(firstEdges[block], edges.size())
                            .contains(FunctionCfg.edge(EdgeKind.UNWIND, pad))) {
                addEdge(EdgeKind.UNWIND, site.pad());
            }
        }
    }

    private void addEdge(EdgeKind kind, long target) {
        edges.add(FunctionCfg.edge(kind, blockAt(target)));
    }

    private int blockAt(long address) {
        return Arrays.binarySearch(starts, address);
    }
}
