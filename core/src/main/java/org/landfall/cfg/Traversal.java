package org.landfall.cfg;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Indirect.Rest;
import org.landfall.elf.Range;
import org.landfall.elf.Sorted;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Lsda;

/** One recursive disassembly of a function from its entry and its pads, given the answers found so far. */
final class Traversal {
    private final Knowledge knowledge;
    private final Code code;
    private final long entry;
    private final Toolbox tools;
    private final List<Run> runs = new ArrayList<>();
    private final IntArrayList lengths = new IntArrayList();
    private final LongArrayList leaders = new LongArrayList();

    /** From one entry to the next, around the address that was asked about last. */
    private Range betweenEntries = new Range(0, 0);

    final Answers answers;
    final Territory territory;

    /** What code outside any fragment takes, which the sweep did not trust. */
    final TakenAddresses taken;

    boolean leavesFragments;

    /** Whether the code may name a constant table of functions, so that a load could be from one. */
    boolean namesTable;

    Traversal(Knowledge knowledge, long entry, Answers answers, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.entry = entry;
        this.answers = answers;
        this.tools = tools;
        taken = new TakenAddresses(code.image());
        territory = new Territory(knowledge, entry, tools);
    }

    /** @param adopted parts that belong to the function although nothing in it leads there */
    Function run(List<Fragment> adopted) {
        tools.decoded.clear();
        leaders.add(entry);
        for (Fragment fragment : adopted) {
            territory.own(fragment);
            leaders.add(fragment.start());
        }
        int padded = 0;
        for (int next = 0; next < leaders.size(); next++) {
            if (!tools.decoded.contains(leaders.getLong(next))) {
                decode(leaders.getLong(next));
            }
            while (padded < territory.owned.size()) {
                addPads(territory.owned.get(padded++));
            }
        }
        List<Fragment> parts = List.copyOf(territory.visited);
        List<Fragment> trapping = code.survey().padsCoverTraps() ? parts : List.of();
        return new Function(entry, new FunctionBuilder(runs, lengths, Sorted.of(leaders), trapping), parts);
    }

    private void addPads(Fragment fragment) {
        Lsda lsda = fragment.lsda();
        for (CallSite site : lsda == null ? List.<CallSite>of() : lsda.callSites()) {
            if (site.pad() != 0) {
                territory.enter(site.pad());
                leaders.add(site.pad());
            }
        }
    }

    private void decode(long start) {
        Run run = new Run(start, lengths.size());
        runs.add(run);
        Fragment fragment = territory.fragmentAt(start);
        leavesFragments |= fragment == null;
        long limit = limit(start, fragment);
        long address = start;
        while (true) {
            address = fragment == null ? address : skipPlain(run, address, limit, fragment);
            tools.decoded.add(address);
            Instruction instruction = tools.decoder().decode(address);
            lengths.add(instruction.length);
            run.instructionCount++;
            if (fragment == null) {
                taken.note(instruction);
            }
            namesTable = namesTable || code.survey().mayNameTable(instruction);
            long site = address;
            address = instruction.next();
            if (instruction.flow != Flow.NEXT || address >= limit || tools.decoded.contains(address)) {
                run.end = address;
                // Libraries abort with the word that also fills gaps, which is defined never to be an instruction.
                run.flow = instruction.flow == Flow.INVALID && instruction.padding ? Flow.TRAP : instruction.flow;
                boolean conditional = instruction.conditional;
                finish(run, site, instruction.target, address >= limit);
                if (conditional) {
                    // A call's fall-through is its return, so the way past a call that is not made is a branch.
                    follow(run, run.flow.isCall() ? EdgeKind.BRANCH : EdgeKind.FALLTHROUGH, site, run.end);
                }
                return;
            }
        }
    }

    /** Adds the instructions that the sweep found plain and that do not end the run, without decoding them again. */
    private long skipPlain(Run run, long start, long limit, Fragment fragment) {
        long address = start;
        int length = fragment.plainLengthAt(address);
        while (length > 0 && address + length < limit && !tools.decoded.contains(address + length)) {
            tools.decoded.add(address);
            lengths.add(length);
            run.instructionCount++;
            address += length;
            length = fragment.plainLengthAt(address);
        }
        return address;
    }

    /** Where straight-line code from {@code start} would run into another fragment or function. */
    private long limit(long start, @Nullable Fragment fragment) {
        if (!betweenEntries.contains(start)) {
            long[] entries = knowledge.entries.sorted();
            int below = Sorted.floor(entries, start);
            betweenEntries = new Range(below < 0 ? start : entries[below], Sorted.after(entries, start));
        }
        long nextEntry = betweenEntries.end();
        if (fragment != null) {
            return Math.min(nextEntry, fragment.range().end());
        }
        int section = code.image().layout().code().indexOf(start);
        long end = section < 0
                ? start
                : code.image().layout().code().list().get(section).end();
        return Math.min(end, Math.min(nextEntry, code.survey().nextFragment(start)));
    }

    private void finish(Run run, long site, long target, boolean atLimit) {
        switch (run.flow) {
            case NEXT -> follow(run, EdgeKind.FALLTHROUGH, site, run.end);
            case JUMP -> follow(run, EdgeKind.JUMP, site, target);
            case BRANCH -> {
                follow(run, EdgeKind.BRANCH, site, target);
                follow(run, EdgeKind.FALLTHROUGH, site, run.end);
            }
            case CALL -> call(run, site, target, atLimit);
            case INDIRECT_CALL -> returnFromCall(run, site, indirect(run, site, Trampoline.NONE), atLimit);
            case INDIRECT_JUMP -> indirect(run, site, Trampoline.NONE);
            case SYSTEM_CALL, BREAKPOINT -> {
                if (!answers.exits.contains(site) && !(atLimit && endsFunction(run))) {
                    follow(run, EdgeKind.FALLTHROUGH, site, run.end);
                }
            }
            case RETURN, TRAP, INVALID -> {}
        }
    }

    /** Hand-written code ends a call frame before a system call that switches stacks, and goes on after it. */
    private boolean endsFunction(Run run) {
        return run.flow == Flow.BREAKPOINT || knowledge.entries.isCertain(run.end);
    }

    private void follow(Run run, EdgeKind kind, long site, long target) {
        if (territory.admits(site, target)) {
            edge(run, kind, target);
            return;
        }
        Trampoline trampoline = code.trampolines.at(target, tools);
        if (kind != EdgeKind.FALLTHROUGH && isIndirect(trampoline)) {
            run.flow = Flow.INDIRECT_JUMP;
            indirect(run, site, trampoline);
        } else if (kind == EdgeKind.JUMP && trampoline instanceof Trampoline.Return) {
            run.flow = Flow.RETURN;
        } else if (kind != EdgeKind.FALLTHROUGH || code.image().isCode(target)) {
            run.addCallee(code.destination(target, tools));
        }
    }

    private void edge(Run run, EdgeKind kind, long target) {
        run.addEdge(kind, target);
        leaders.add(target);
    }

    private void call(Run run, long site, long target, boolean atLimit) {
        Trampoline trampoline = code.trampolines.at(target, tools);
        if (isIndirect(trampoline)) {
            run.flow = Flow.INDIRECT_CALL;
            returnFromCall(run, site, indirect(run, site, trampoline), atLimit);
        } else if (isLocal(site, target) || (target == run.end && !knowledge.entries.contains(target))) {
            localCall(run, site, target);
        } else {
            long callee = code.destination(target, tools);
            run.addCallee(callee);
            returnFromCall(run, site, knowledge.returns(callee), atLimit);
        }
    }

    private static boolean isIndirect(Trampoline trampoline) {
        return trampoline instanceof Trampoline.ThroughRegister || trampoline instanceof Trampoline.ThroughTable;
    }

    private boolean isLocal(long site, long target) {
        Fragment fragment = territory.fragmentAt(site);
        if (fragment == null) {
            return code.isThunk(site, tools) || (code.isThunk(entry, tools) && target > site);
        }
        return fragment.range().contains(target) && !knowledge.entries.contains(target);
    }

    /** A call within the function: it reads the program counter, or starts a thunk that the compiler wrote inline. */
    private void localCall(Run run, long site, long target) {
        Trampoline inline = code.isThunk(entry, tools) ? Trampoline.NONE : code.trampolines.at(site, tools);
        if (inline instanceof Trampoline.ThroughRegister) {
            run.flow = Flow.INDIRECT_JUMP;
            indirect(run, site, inline);
        } else if (target != run.end) {
            edge(run, EdgeKind.FALLTHROUGH, run.end);
        }
        edge(run, EdgeKind.JUMP, target);
    }

    /** A compiler puts nothing after a call that cannot return, so a call at the end of its function is one. */
    private void returnFromCall(Run run, long site, boolean returns, boolean atLimit) {
        if (returns && !atLimit && !answers.exits.contains(site) && !isPaddingToLimit(run.end)) {
            edge(run, EdgeKind.FALLTHROUGH, run.end);
        }
        Fragment fragment = territory.fragmentAt(site);
        Lsda lsda = fragment == null ? null : fragment.lsda();
        CallSite callSite = lsda == null ? null : lsda.forReturnAddress(run.end);
        if (callSite != null && callSite.pad() != 0) {
            territory.enter(callSite.pad());
            edge(run, EdgeKind.UNWIND, callSite.pad());
        }
    }

    private boolean isPaddingToLimit(long start) {
        long address = start;
        for (Instruction next = tools.decoder().decode(address);
                next.padding;
                next = tools.decoder().decode(address)) {
            address = next.next();
            if (address >= limit(start, territory.fragmentAt(start))) {
                return true;
            }
        }
        return false;
    }

    /** Applies the answer for an indirect transfer, and returns whether what it reaches may return. */
    private boolean indirect(Run run, long site, Trampoline through) {
        Resolution answer = answers.at(site);
        run.indirect = answer.describe(through);
        LongArrayList unreachable = new LongArrayList(0);
        for (long label : answer.labels) {
            if (territory.endsAt(label) || !territory.mayHoldCase(label)) {
                unreachable.add(label);
            } else {
                territory.enter(label);
                edge(run, EdgeKind.JUMP, label);
            }
        }
        run.unreachableCases = unreachable.toLongArray();
        run.callees = answer.callees;
        boolean returns = answer.rest != Rest.NONE;
        for (long callee : answer.callees) {
            returns |= knowledge.returns(callee);
        }
        return returns;
    }
}
