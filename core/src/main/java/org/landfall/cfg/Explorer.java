package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Objects;
import org.landfall.cfg.Indirect.Rest;
import org.landfall.cfg.Indirect.Status;
import org.landfall.elf.Hex;
import org.landfall.elf.Range;
import org.landfall.elf.Sorted;
import org.landfall.ir.Cancellation;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.values.Mentions;

/** Explores one function: disassembles it, asks where its indirect transfers go, and repeats while that adds code. */
final class Explorer {
    /** Switches nest this deep at most; past it, the function's jumps are marked unresolved. */
    private static final int MAX_ROUNDS = 64;

    /** Likewise past this much work, which is several times what the largest interpreter loops take. */
    private static final long WORK_BUDGET = 30_000_000;

    /**
     * @param owned the fragments that are the function's own
     * @param taken the addresses that it takes and the sweep could not see, or did not trust
     * @param leavesFragments whether any of its code has no call frame
     */
    record Explored(Function function, List<Fragment> owned, long[] taken, boolean leavesFragments) {}

    private final Knowledge knowledge;
    private final long entry;
    private final List<Fragment> adopted;
    private final Toolbox tools;
    private Answers answers = new Answers();
    private Traversal traversal;
    private Function function;

    private Explorer(Knowledge knowledge, long entry, List<Fragment> adopted, Toolbox tools) {
        this.knowledge = knowledge;
        this.entry = entry;
        this.adopted = adopted;
        this.tools = tools;
        traversal = new Traversal(knowledge, entry, answers, tools);
        function = traversal.run(adopted);
    }

    static Explored explore(Knowledge knowledge, long entry, List<Fragment> adopted, Toolbox tools) {
        Explorer explorer = new Explorer(knowledge, entry, adopted, tools);
        try {
            explorer.settle();
        } catch (RuntimeException bug) {
            Cancellation.check();
            knowledge.code.image().warnings().internalError("the function at " + Hex.of(entry), bug);
            explorer = new Explorer(knowledge, entry, adopted, tools);
        }
        Traversal last = explorer.traversal;
        last.territory.visited.forEach(Fragment::release);
        return new Explored(
                explorer.function, List.copyOf(last.territory.owned), explorer.taken(), last.leavesFragments);
    }

    private long[] taken() {
        TakenAddresses taken = traversal.taken;
        if (knowledge.code.survey().usesGotOffsets) {
            taken.believeOffsets();
        }
        Code code = knowledge.code;
        if (code.abi().addressesInPairs() && !code.survey().usesGotOffsets) {
            Mentions mentions =
                    tools.interpreter().mentions(function, new Effects(code, function, tools), function.entryBlock());
            mentions.computed().longStream().filter(this::isAligned).forEach(taken::noteAddress);
            mentions.accessed().forEach((long address) -> taken.noteAccess(address));
            taken.data.removeIf((long address) ->
                    code.image().isCode(address) || !code.image().memory().maps(address));
            return Sorted.union(taken.code.toLongArray(), taken.data.toLongArray());
        }
        return taken.code.toLongArray();
    }

    private boolean isAligned(long address) {
        return !knowledge.code.image().isCode(address)
                || address % knowledge.code.abi().instructionAlignment() == 0;
    }

    private void settle() {
        long budget = WORK_BUDGET;
        for (int round = 0; round < MAX_ROUNDS && budget > 0; round++) {
            Answers next = Questions.ask(knowledge, function, traversal, budget, tools);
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
        Answers doubted = new Answers();
        for (long site : answers.transfers.keySet()) {
            doubted.transfers.put(site, Resolution.PENDING.or(answers.at(site)));
        }
        traverse(doubted);
    }

    /** Most functions only call through pointers, and need not be decoded again for that. */
    private static boolean addsNothing(Answers next) {
        return next.exits.isEmpty() && next.transfers.values().stream().allMatch(Resolution::addsNothing);
    }

    private void describe(Answers next) {
        for (int block : function.indirectBlocks()) {
            Indirect pending = Objects.requireNonNull(function.indirect(block));
            Resolution answer = next.at(function.last(block));
            function.redescribe(
                    block,
                    new Indirect(
                            answer.status,
                            answer.method,
                            answer.rest,
                            answer.slot,
                            pending.register(),
                            pending.load()));
        }
    }

    private void traverse(Answers next) {
        answers = next;
        traversal = new Traversal(knowledge, entry, answers, tools);
        function = traversal.run(adopted);
    }

    /** When more paths make a jump's targets less certain, those found before stay. */
    private void keepLabels(Answers next) {
        for (Long2ObjectMap.Entry<Resolution> each : next.transfers.long2ObjectEntrySet()) {
            long[] before = answers.at(each.getLongKey()).labels;
            if (before.length > 0 && each.getValue().status != Status.EXACT) {
                each.setValue(each.getValue().withLabels(before));
            }
        }
    }

    private boolean differsFromLast(Answers next) {
        for (Long2ObjectMap.Entry<Resolution> each : next.transfers.long2ObjectEntrySet()) {
            if (!each.getValue().sameAs(answers.at(each.getLongKey()))) {
                return true;
            }
        }
        return !next.exits.equals(answers.exits);
    }

    private boolean hasUnresolvedJump() {
        return unresolvedJump() >= 0;
    }

    private int unresolvedJump() {
        for (int block : function.indirectBlocks()) {
            Indirect how = function.indirect(block);
            boolean open = how != null && how.status() == Status.UNRESOLVED && how.rest() == Rest.POINTER;
            if (open && function.flow(block) == Flow.INDIRECT_JUMP) {
                return block;
            }
        }
        return -1;
    }

    /** Code of the function that nothing else reaches may be a target of its unresolved jump. */
    private boolean addUnreachedCode(Answers next) {
        int block = unresolvedJump();
        LongArrayList starts = new LongArrayList();
        for (Fragment fragment : block < 0 ? List.<Fragment>of() : traversal.territory.owned) {
            addUnreached(fragment.range(), starts);
        }
        if (starts.isEmpty()) {
            return false;
        }
        long site = function.last(block);
        long[] labels =
                starts.longStream().filter(traversal.territory::mayHoldCase).toArray();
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
            Instruction instruction = tools.decoder().decode(address);
            if (!continues && !instruction.padding && instruction.flow != Flow.INVALID) {
                starts.add(address);
            }
            continues = (continues || !instruction.padding) && fallsThrough(instruction.flow);
            address = instruction.next();
        }
    }

    private static boolean fallsThrough(Flow flow) {
        return flow == Flow.NEXT || flow == Flow.BRANCH || flow.isCall();
    }
}
