package org.landfall.cfg.resolve;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.ResolvedTransfers;
import org.landfall.cfg.disassembly.Traversal;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.query.Effects;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.TakenAddresses;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Doubt;
import org.landfall.support.Limit;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.values.Mentions;

/** Builds one function's graph: disassembles it, resolves its indirect transfers, and repeats while that adds code. */
public final class Explorer {

    /**
     * A function's graph, with what discovery needs from it.
     *
     * @param owned the fragments that are the function's own
     * @param taken the addresses that it takes and the sweep could not see, or did not trust
     * @param leavesFragments whether any of its code has no call frame
     */
    public record Explored(FunctionCfg function, List<Fragment> owned, long[] taken, boolean leavesFragments) {}

    private final DiscoveryState discovery;
    private final long entry;
    private final List<Fragment> adopted;
    private final WorkerContext worker;
    private ResolvedTransfers resolved = new ResolvedTransfers();
    private Traversal traversal;
    private FunctionCfg function;

    private Explorer(DiscoveryState discovery, long entry, List<Fragment> adopted, WorkerContext worker) {
        this.discovery = discovery;
        this.entry = entry;
        this.adopted = adopted;
        this.worker = worker;
        traversal = new Traversal(discovery, entry, resolved, worker);
        function = traversal.run(adopted);
    }

    public static Explored explore(DiscoveryState discovery, long entry, List<Fragment> adopted, WorkerContext worker) {
        Explorer explorer = new Explorer(discovery, entry, adopted, worker);
        try {
            explorer.settle();
        } catch (RuntimeException bug) {
            discovery.code.image().warnings().internalError("the function", entry, bug);
            explorer = new Explorer(discovery, entry, adopted, worker);
        }
        Traversal last = explorer.traversal;
        last.extent.visited.forEach(part -> part.unwindInfo().release());
        return new Explored(explorer.function, List.copyOf(last.extent.owned), explorer.taken(), last.leavesFragments);
    }

    private long[] taken() {
        TakenAddresses taken = traversal.taken;
        if (discovery.code.survey().usesGotOffsets) {
            taken.believeOffsets();
        }
        Code code = discovery.code;
        if (code.abi().addressesInPairs() && !code.survey().usesGotOffsets) {
            Mentions mentions =
                    worker.interpreter().mentions(function, new Effects(code, function, worker), function.entryBlock());
            mentions.computed().longStream().filter(this::isAligned).forEach(taken::noteAddress);
            mentions.accessed().forEach((long address) -> taken.noteAccess(address));
            taken.data.removeIf((long address) ->
                    code.image().isCode(address) || !code.image().memory().maps(address));
            return Sorted.union(taken.code.toLongArray(), taken.data.toLongArray());
        }
        return taken.code.toLongArray();
    }

    private boolean isAligned(long address) {
        return !discovery.code.image().isCode(address)
                || address % discovery.code.abi().instructionAlignment() == 0;
    }

    private void settle() {
        long budget = Limit.FUNCTION_WORK.value;
        for (int round = 0; round < Limit.SWITCH_ROUNDS.value && budget > 0; round++) {
            ResolvedTransfers next = TransferResolver.ask(discovery, function, traversal, budget, worker);
            budget -= next.work;
            if (round == 0 && addsNothing(next)) {
                describe(next);
                return;
            }
            keepLabels(next);
            if (!differsFromLast(next) && !addUnreachedCode(next)) {
                return;
            }
            int edges = function.firstEdge(function.blockCount());
            int blocks = function.blockCount();
            traverse(next);
            if (blocks == function.blockCount() && edges == function.firstEdge(blocks) && !hasUnresolvedJump()) {
                return;
            }
        }
        discovery.code.image().limits().add(budget > 0 ? Limit.SWITCH_ROUNDS : Limit.FUNCTION_WORK, entry);
        discovery.code.image().warnings().doubts().add(Doubt.LIMIT, entry);
        ResolvedTransfers doubted = new ResolvedTransfers();
        for (long site : resolved.transfers.keySet()) {
            doubted.transfers.put(site, Resolution.PENDING.or(resolved.at(site)));
        }
        traverse(doubted);
    }

    /** Most functions only call through pointers, and need not be decoded again for that. */
    private static boolean addsNothing(ResolvedTransfers next) {
        return next.exits.isEmpty() && next.transfers.values().stream().allMatch(Resolution::addsNothing);
    }

    private void describe(ResolvedTransfers next) {
        for (int block : function.indirectBlocks()) {
            Indirect pending = Objects.requireNonNull(function.indirect(block));
            function.redescribe(block, next.at(function.last(block)).describe(pending.register(), pending.load()));
        }
    }

    private void traverse(ResolvedTransfers next) {
        resolved = next;
        traversal = new Traversal(discovery, entry, resolved, worker);
        function = traversal.run(adopted);
    }

    /** When more paths make a jump's targets less certain, those found before stay. */
    private void keepLabels(ResolvedTransfers next) {
        for (Long2ObjectMap.Entry<Resolution> each : next.transfers.long2ObjectEntrySet()) {
            long[] before = resolved.at(each.getLongKey()).labels();
            if (before.length > 0 && each.getValue().status() != Status.EXACT) {
                each.setValue(each.getValue().withLabels(before));
            }
        }
    }

    private boolean differsFromLast(ResolvedTransfers next) {
        for (Long2ObjectMap.Entry<Resolution> each : next.transfers.long2ObjectEntrySet()) {
            if (!each.getValue().sameAs(resolved.at(each.getLongKey()))) {
                return true;
            }
        }
        return !next.exits.equals(resolved.exits);
    }

    private boolean hasUnresolvedJump() {
        return unresolvedJump() >= 0;
    }

    private int unresolvedJump() {
        for (int block : function.indirectBlocks()) {
            Indirect how = function.indirect(block);
            boolean open = how != null && how.status() == Status.UNRESOLVED && how.rest() == Rest.POINTER;
            if (open && function.flow(block) == FlowKind.INDIRECT_JUMP) {
                return block;
            }
        }
        return -1;
    }

    /** Code of the function that nothing else reaches may be a target of its unresolved jump. */
    private boolean addUnreachedCode(ResolvedTransfers next) {
        int block = unresolvedJump();
        LongArrayList starts = new LongArrayList();
        for (Fragment fragment : block < 0 ? List.<Fragment>of() : traversal.extent.owned) {
            addUnreached(fragment.range(), starts);
        }
        if (starts.isEmpty()) {
            return false;
        }
        long site = function.last(block);
        long[] labels =
                starts.longStream().filter(traversal.extent::mayHoldCase).toArray();
        next.transfers.put(site, next.at(site).withLabels(labels));
        return differsFromLast(next);
    }

    private void addUnreached(Range range, LongArrayList starts) {
        boolean continues = false;
        for (long address = range.start(); address < range.end(); ) {
            int block = function.blockAround(address);
            if (block >= 0) {
                address = function.end(block);
                continues = false;
                continue;
            }
            Decoded instruction = worker.decoder().decode(address);
            if (!continues && !instruction.padding && instruction.flow != FlowKind.INVALID) {
                starts.add(address);
            }
            continues = (continues || !instruction.padding) && fallsThrough(instruction.flow);
            address = instruction.next();
        }
    }

    private static boolean fallsThrough(FlowKind flow) {
        return flow == FlowKind.NEXT || flow == FlowKind.BRANCH || flow.isCall();
    }
}
