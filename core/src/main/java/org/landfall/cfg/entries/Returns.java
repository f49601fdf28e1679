package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.Role;

/**
 * Finds the functions that never return, as a least fixpoint: none returns until a path to a return is found, and a
 * path waits at each call until its callee is known to return. Each block is visited once, or once more for a wait.
 */
public final class Returns {
    private static final class Search {
        final FunctionCfg function;
        final BitSet seen = new BitSet();
        final IntArrayList pending = new IntArrayList();
        boolean returns;

        Search(FunctionCfg function) {
            this.function = function;
        }

        void visit(int block) {
            if (!seen.get(block)) {
                seen.set(block);
                pending.add(block);
            }
        }
    }

    private record Wait(Search search, int block) {}

    private final DiscoveryState discovery;
    private final Long2ObjectOpenHashMap<Search> searches;
    private final Long2ObjectOpenHashMap<List<Wait>> waits = new Long2ObjectOpenHashMap<>();
    private final Deque<Search> ready = new ArrayDeque<>();

    private Returns(DiscoveryState discovery, Collection<FunctionCfg> functions) {
        this.discovery = discovery;
        searches = new Long2ObjectOpenHashMap<>(functions.size());
        for (FunctionCfg function : functions) {
            Search search = new Search(function);
            search.visit(function.entryBlock());
            searches.put(function.entry(), search);
            ready.add(search);
        }
    }

    /** The entries of those among {@code functions} that never return. */
    public static LongArrayList never(DiscoveryState discovery, Collection<FunctionCfg> functions) {
        Returns solver = new Returns(discovery, functions);
        while (!solver.ready.isEmpty()) {
            solver.advance(solver.ready.poll());
        }
        LongArrayList never = new LongArrayList();
        for (Search search : solver.searches.values()) {
            if (!search.returns) {
                never.add(search.function.entry());
            }
        }
        return never;
    }

    private void advance(Search search) {
        while (!search.returns && !search.pending.isEmpty()) {
            step(search, search.pending.popInt());
        }
    }

    private void step(Search search, int block) {
        FunctionCfg function = search.function;
        FlowKind flow = function.flow(block);
        boolean passes = calleeReturns(search, block);
        boolean isLocalCall = flow == FlowKind.CALL && function.calleeCount(block) == 0;
        if (flow == FlowKind.RETURN || flow == FlowKind.INVALID || (passes && !flow.isCall())) {
            search.returns = true;
            wake(function.entry());
            return;
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (passes || !flow.isCall() || isLocalCall || function.edgeKind(edge) != EdgeKind.FALLTHROUGH) {
                search.visit(function.edgeTarget(edge));
            }
        }
    }

    /** Whether anything that the block calls or tail-calls is known to return; waits for the others if not. */
    private boolean calleeReturns(Search search, int block) {
        FunctionCfg function = search.function;
        Indirect how = function.indirect(block);
        if (how != null && how.callsOthers()) {
            return true;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            long callee = function.callee(block, index);
            Search other = searches.get(callee);
            boolean modelled = discovery.code.models().roleAt(callee) != Role.NONE;
            if ((other == null || modelled) ? discovery.returns(callee) : other.returns) {
                return true;
            }
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            waits.computeIfAbsent(function.callee(block, index), key -> new ArrayList<>())
                    .add(new Wait(search, block));
        }
        return false;
    }

    private void wake(long entry) {
        List<Wait> waiting = waits.remove(entry);
        for (Wait wait : waiting == null ? List.<Wait>of() : waiting) {
            if (!wait.search().returns) {
                wait.search().pending.add(wait.block());
                ready.add(wait.search());
            }
        }
    }
}
