package org.landfall.cfg.disassembly;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionBuilder;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.model.Run;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.TakenAddresses;
import org.landfall.ir.Decoded;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.CallSiteRecord;

/** One recursive disassembly of a function from its entry and its pads, given the transfers resolved so far. */
public final class Traversal {
    private final DiscoveryState discovery;
    private final Code code;
    private final long entry;
    private final WorkerContext worker;
    private final List<Run> runs = new ArrayList<>();
    private final IntArrayList lengths = new IntArrayList();
    private final LongArrayList leaders = new LongArrayList();

    /** The starts and the ends of the inline retpolines that the function calls. The call stands for their transfer. */
    private final LongArrayList calledThunks = new LongArrayList(0);

    /** From one entry to the next, around the address that was asked about last. */
    private Range betweenEntries = new Range(0, 0);

    public final ResolvedTransfers resolved;
    public final FunctionExtent extent;

    /** The addresses that code without a call frame takes. The sweep ignores those, as that code may be data. */
    public final TakenAddresses taken;

    public boolean leavesFragments;

    /** Whether the code may name a constant table of functions, so that a load could be from one. */
    public boolean namesTable;

    public Traversal(DiscoveryState discovery, long entry, ResolvedTransfers resolved, WorkerContext worker) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.entry = entry;
        this.resolved = resolved;
        this.worker = worker;
        taken = new TakenAddresses(code.image());
        extent = new FunctionExtent(discovery, entry, worker);
    }

    /** Builds the graph. The {@code adopted} parts belong to the function although nothing in it leads there. */
    public FunctionCfg run(List<Fragment> adopted) {
        worker.decoded.clear();
        leaders.add(entry);
        for (Fragment fragment : adopted) {
            extent.own(fragment);
            leaders.add(fragment.start());
        }
        int padded = 0;
        for (int next = 0; next < leaders.size(); next++) {
            if (!worker.decoded.contains(leaders.getLong(next))) {
                decode(leaders.getLong(next));
            }
            while (padded < extent.owned.size()) {
                addPads(extent.owned.get(padded++));
            }
        }
        List<Fragment> parts = List.copyOf(extent.visited);
        List<Fragment> trapping = code.survey().padsCoverTraps() ? parts : List.of();
        return new FunctionCfg(entry, new FunctionBuilder(runs, lengths, Sorted.of(leaders), trapping), parts);
    }

    private void addPads(Fragment fragment) {
        for (CallSiteRecord site : fragment.callSites()) {
            if (site.pad() != 0) {
                extent.enter(site.pad());
                leaders.add(site.pad());
            }
        }
    }

    private void decode(long start) {
        Run run = new Run(start, lengths.size());
        runs.add(run);
        Fragment fragment = extent.fragmentAt(start);
        leavesFragments |= fragment == null;
        long limit = limit(start, fragment);
        long address = start;
        while (true) {
            address = fragment == null ? address : skipPlain(run, address, limit, fragment);
            worker.decoded.add(address);
            Decoded instruction = worker.decoder().decode(address);
            lengths.add(instruction.length);
            run.instructionCount++;
            if (fragment == null) {
                taken.note(instruction);
            }
            namesTable = namesTable || code.survey().mayNameTable(instruction);
            long site = address;
            address = instruction.next();
            if (instruction.flow != FlowKind.NEXT || address >= limit || worker.decoded.contains(address)) {
                run.end = address;
                // Libraries abort with the word that also fills gaps, which is defined never to be an instruction.
                run.flow =
                        instruction.flow == FlowKind.INVALID && instruction.padding ? FlowKind.TRAP : instruction.flow;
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
        while (length > 0 && address + length < limit && !worker.decoded.contains(address + length)) {
            worker.decoded.add(address);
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
            long[] entries = discovery.entries.sorted();
            int below = Sorted.floor(entries, start);
            betweenEntries = new Range(below < 0 ? start : entries[below], Sorted.after(entries, start));
        }
        long nextEntry = betweenEntries.end();
        if (fragment != null) {
            return Math.min(nextEntry, fragment.range().end());
        }
        Range section = code.image().layout().code().around(start);
        long end = section == null ? start : section.end();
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
                if (!resolved.exits.contains(site) && !(atLimit && endsFunction(run))) {
                    follow(run, EdgeKind.FALLTHROUGH, site, run.end);
                }
            }
            case RETURN -> {
                if (ReturnJumps.isJump(site, instructionsBefore(run, site), code, worker)
                        && !code.isThunk(entry, worker)
                        && !calledThunks.contains(run.start)) {
                    run.flow = FlowKind.INDIRECT_JUMP;
                    indirect(run, site, Trampoline.NONE);
                }
            }
            case TRAP, INVALID -> {}
        }
    }

    /** The addresses of the last few instructions of the run that is being decoded, backwards from {@code site}. */
    private long[] instructionsBefore(Run run, long site) {
        long[] addresses = new long[Math.min(ReturnJumps.WINDOW, run.instructionCount - 1)];
        long address = site;
        for (int index = 0; index < addresses.length; index++) {
            address -= lengths.getInt(lengths.size() - 2 - index);
            addresses[index] = address;
        }
        return addresses;
    }

    /** Hand-written code ends a call frame before a system call that switches stacks, and goes on after it. */
    private boolean endsFunction(Run run) {
        return run.flow == FlowKind.BREAKPOINT || discovery.entries.isCertain(run.end);
    }

    private void follow(Run run, EdgeKind kind, long site, long target) {
        if (extent.admits(site, target)) {
            edge(run, kind, target);
            return;
        }
        Trampoline trampoline = code.trampolines().at(target, worker);
        if (kind != EdgeKind.FALLTHROUGH && isIndirect(trampoline)) {
            run.flow = FlowKind.INDIRECT_JUMP;
            indirect(run, site, trampoline);
        } else if (kind == EdgeKind.JUMP && trampoline instanceof Trampoline.Return) {
            run.flow = FlowKind.RETURN;
        } else if (kind != EdgeKind.FALLTHROUGH || code.image().isCode(target)) {
            run.addCallee(code.destination(target, worker));
        }
    }

    private void edge(Run run, EdgeKind kind, long target) {
        run.addEdge(kind, target);
        leaders.add(target);
    }

    private void call(Run run, long site, long target, boolean atLimit) {
        Trampoline trampoline = code.trampolines().at(target, worker);
        if (isIndirect(trampoline)) {
            if (trampoline instanceof Trampoline.ThroughRegister && isLocal(site, target)) {
                calledThunks.add(target);
                leaders.add(target);
            }
            run.flow = FlowKind.INDIRECT_CALL;
            returnFromCall(run, site, indirect(run, site, trampoline), atLimit);
        } else if (isLocal(site, target) || (target == run.end && !discovery.entries.contains(target))) {
            localCall(run, site, target);
        } else {
            long callee = code.destination(target, worker);
            run.addCallee(callee);
            returnFromCall(run, site, discovery.returns(callee), atLimit);
        }
    }

    private static boolean isIndirect(Trampoline trampoline) {
        return trampoline instanceof Trampoline.ThroughRegister
                || trampoline instanceof Trampoline.ThroughTable
                || trampoline instanceof Trampoline.Ifunc;
    }

    private boolean isLocal(long site, long target) {
        Fragment fragment = extent.fragmentAt(site);
        if (fragment == null) {
            return code.isThunk(site, worker) || (code.isThunk(entry, worker) && target > site);
        }
        return fragment.range().contains(target) && !discovery.entries.contains(target);
    }

    /** A call within the function. It reads the program counter, or starts a retpoline, which never returns to it. */
    private void localCall(Run run, long site, long target) {
        Trampoline inline = code.isThunk(entry, worker)
                ? Trampoline.NONE
                : code.trampolines().at(site, worker);
        if (inline instanceof Trampoline.ThroughRegister) {
            run.flow = FlowKind.JUMP;
            if (calledThunks.contains(site)) {
                calledThunks.add(target);
            }
        } else if (target != run.end) {
            edge(run, EdgeKind.FALLTHROUGH, run.end);
        }
        edge(run, EdgeKind.JUMP, target);
    }

    /** A compiler puts nothing after a call that cannot return, so a call at the end of its function is one. */
    private void returnFromCall(Run run, long site, boolean returns, boolean atLimit) {
        if (returns && !atLimit && !resolved.exits.contains(site) && !isPaddingToLimit(run.end)) {
            edge(run, EdgeKind.FALLTHROUGH, run.end);
        }
        Fragment fragment = extent.fragmentAt(site);
        CallSiteRecord callSite = fragment == null ? null : fragment.callSiteAt(run.end);
        if (callSite != null && callSite.pad() != 0) {
            extent.enter(callSite.pad());
            edge(run, EdgeKind.UNWIND, callSite.pad());
        }
    }

    private boolean isPaddingToLimit(long start) {
        if (!worker.decoder().decode(start).padding) {
            return false;
        }
        long limit = limit(start, extent.fragmentAt(start));
        return worker.skipPadding(start, limit) >= limit;
    }

    /** Adds the resolved edges of an indirect transfer, and returns whether any callee may return. */
    private boolean indirect(Run run, long site, Trampoline through) {
        Resolution resolution = resolved.at(site);
        run.indirect = resolution.describe(through);
        LongArrayList unreachable = new LongArrayList(0);
        for (long label : resolution.labels()) {
            if (extent.endsAt(label) || !(extent.mayHoldCase(label) || extent.isInnerInstruction(label))) {
                unreachable.add(label);
            } else {
                extent.enter(label);
                edge(run, EdgeKind.JUMP, label);
            }
        }
        run.unreachableCases = unreachable.toLongArray();
        run.callees = resolution.callees();
        boolean returns = resolution.rest() != Rest.NONE;
        for (long callee : resolution.callees()) {
            returns |= discovery.returns(callee);
        }
        return returns;
    }
}
