package org.landfall.exceptions.findings;

import java.util.BitSet;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.runtime.Role;
import org.landfall.support.IntWorklist;

/**
 * Finds the calls that are made while a {@code std::thread} of the same function runs, and whose pads destroy one. The
 * destructor ends the program unless the thread was joined or detached.
 */
final class JoinableThreads {
    private static final int MAX_CALL_DEPTH = 5;
    private static final Pattern JOIN = Pattern.compile("_ZNSt(3__1)?6thread(4join|6detach)Ev");

    private enum Act {
        STARTS,
        JOINS,
        TERMINATES
    }

    private record Call(LoadedModule module, long callee, int depth) {}

    private final IdentityHashMap<Frame, BitSet> running = new IdentityHashMap<>();
    private final IdentityHashMap<LoadedModule, Boolean> hasThreads = new IdentityHashMap<>();
    private final Map<Call, Set<Act>> acts = new HashMap<>();

    boolean destroysOne(Site site, PadOutcome pad) {
        Frame frame = site.frame();
        if (!hasThreads.computeIfAbsent(frame.module(), JoinableThreads::startsThreads)
                || !running.computeIfAbsent(frame, this::whileRunning).get(site.block())) {
            return false;
        }
        Set<Act> cleanup = actsOf(frame.module(), frame.function(), IntStream.of(pad.blocks()), MAX_CALL_DEPTH);
        return cleanup.contains(Act.TERMINATES) && !cleanup.contains(Act.JOINS);
    }

    private static boolean startsThreads(LoadedModule module) {
        return module.models().anyHas(Role.START_THREAD)
                || module.image().imports().symbols().stream().anyMatch(symbol -> isStart(symbol.name()));
    }

    /** libc++ starts a thread in inline code, which makes this record first. */
    private static boolean isStart(String name) {
        return name.startsWith("_ZNSt3__115__thread_structC");
    }

    /** The blocks after a start that follow no join, or that lead to one. */
    private BitSet whileRunning(Frame frame) {
        FunctionCfg function = frame.function();
        BitSet starts = new BitSet();
        BitSet joins = new BitSet();
        for (int block = 0; block < function.blockCount(); block++) {
            Set<Act> own = actsOf(frame.module(), function, IntStream.of(block), MAX_CALL_DEPTH);
            starts.set(block, own.contains(Act.STARTS) && !own.contains(Act.JOINS));
            joins.set(block, own.contains(Act.JOINS) && !own.contains(Act.STARTS));
        }
        BitSet started = after(function, starts, new BitSet());
        BitSet over = after(function, joins, starts);
        over.andNot(started.isEmpty() ? started : before(function, joins, starts));
        started.andNot(over);
        started.andNot(joins);
        started.andNot(starts);
        return started;
    }

    private static BitSet after(FunctionCfg function, BitSet sources, BitSet stops) {
        BitSet seen = new BitSet();
        sources.stream()
                .forEach(source -> function.reach(
                        source, edge -> function.isOrdinary(edge) && !stops.get(function.edgeTarget(edge)), seen));
        return seen;
    }

    private static BitSet before(FunctionCfg function, BitSet targets, BitSet stops) {
        Predecessors sources = new Predecessors(function);
        BitSet seen = new BitSet();
        IntWorklist blocks = new IntWorklist(seen);
        targets.stream().forEach(blocks::add);
        blocks.drain(block -> sources.ordinary(block)
                .intStream()
                .filter(source -> !stops.get(source))
                .forEach(blocks::add));
        return seen;
    }

    private Set<Act> actsOf(LoadedModule module, FunctionCfg function, IntStream blocks, int depth) {
        Set<Act> all = EnumSet.noneOf(Act.class);
        blocks.filter(block -> function.calleeCount(block) == 1)
                .forEach(block -> all.addAll(actsOf(new Call(module, function.onlyCallee(block), depth))));
        return all;
    }

    private Set<Act> actsOf(Call call) {
        Set<Act> known = acts.get(call);
        if (known == null) {
            known = read(call);
            acts.put(call, known);
        }
        return known;
    }

    private Set<Act> read(Call call) {
        LoadedModule module = call.module();
        String name = module.image().nameAt(call.callee());
        Role role = module.models().roleAt(call.callee());
        if (role == Role.START_THREAD || isStart(name)) {
            return Set.of(Act.STARTS);
        } else if (JOIN.matcher(name).matches()) {
            return Set.of(Act.JOINS);
        } else if (name.equals("_ZSt9terminatev") || name.startsWith("_ZNSt3__16threadD")) {
            return Set.of(Act.TERMINATES);
        }
        FunctionCfg function =
                call.depth() == 0 || role != Role.NONE ? null : module.program().functionAt(call.callee());
        return function == null
                ? Set.of()
                : actsOf(
                        module,
                        function,
                        function.reach(function.entryBlock(), function::isOrdinary, new BitSet())
                                .intStream(),
                        call.depth() - 1);
    }
}
