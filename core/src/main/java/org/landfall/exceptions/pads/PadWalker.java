package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.ir.Abi;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.Role;
import org.landfall.support.Doubt;
import org.landfall.support.IntWorklist;
import org.landfall.support.Limit;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.values.Interpretation;
import org.landfall.values.Point;

/**
 * Follows one exception through the code of one pad. Cleanup code may throw and catch exceptions of its own, so the
 * walk counts how many others are in flight, and only a handler or a resume with none in flight is ours.
 */
final class PadWalker {
    /** A state is a block, with the count of other exceptions in flight in its low bits. */
    private static final int NESTING_BITS = Integer.SIZE - Integer.numberOfLeadingZeros(Limit.PAD_NESTING.value);

    private final Code code;
    private final FunctionCfg function;
    private final int pad;
    private final IntWorklist states = new IntWorklist();
    private final IntArrayList followed = new IntArrayList();
    private final IntArrayList catches = new IntArrayList(0);
    private final IntArrayList resumes = new IntArrayList(0);
    private final IntArrayList exits = new IntArrayList(0);

    PadWalker(Code code, FunctionCfg function, int pad) {
        this.code = code;
        this.function = function;
        this.pad = pad;
        visit(pad, 0);
        states.drain(state -> step(state >> NESTING_BITS, state & ((1 << NESTING_BITS) - 1)));
    }

    private void visit(int block, int nesting) {
        boolean tooDeep = code.image().limits().exceeds(Limit.PAD_NESTING, nesting, function.start(pad));
        if (tooDeep) {
            code.image().warnings().doubts().add(Doubt.LIMIT, function.entry());
        }
        states.add(block << NESTING_BITS | (tooDeep ? Limit.PAD_NESTING.value : nesting));
    }

    private IntStream blocks() {
        return states.items().intStream().map(state -> state >> NESTING_BITS);
    }

    private void step(int block, int nesting) {
        Role role = code.models().roleAt(function.onlyCallee(block));
        if (nesting == 0 && (role == Role.BEGIN_CATCH || role == Role.RESUME)) {
            (role == Role.RESUME ? resumes : catches).add(block);
            return;
        } else if (nesting == 0 && leavesFunction(function, block, role)) {
            exits.add(block);
        }
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            boolean unwinds = function.edgeKind(edge) == EdgeKind.UNWIND;
            if (!unwinds || canComeBack(code, function, block)) {
                followed.add(edge);
                int change = unwinds ? (role == Role.RESUME ? 0 : 1) : (role == Role.BEGIN_CATCH ? -1 : 0);
                visit(function.edgeTarget(edge), nesting + change);
            }
        }
    }

    static boolean leavesFunction(FunctionCfg function, int block, Role role) {
        FlowKind flow = function.flow(block);
        boolean tailCall = !flow.isCall() && function.calls(block);
        return flow == FlowKind.RETURN || (tailCall && role != Role.TERMINATE);
    }

    /** A second exception returns to the first one's path only by being caught. */
    static boolean canComeBack(Code code, FunctionCfg function, int block) {
        int pad = function.successor(block, EdgeKind.UNWIND);
        if (pad < 0 || code.models().roleAt(function.onlyCallee(pad)) == Role.TERMINATE) {
            return false;
        }
        CallSiteRecord site = function.callSite(block);
        return site != null && site.selects();
    }

    /** The outcome for a pad that has no dispatch to prune. */
    PadOutcome anySelector() {
        int[] begins = catches.toIntArray();
        return new PadOutcome(
                blocks().toArray(), begins, resumes.toIntArray(), !exits.isEmpty(), HandlerCode.from(begins));
    }

    PadOutcome with(int selector, boolean selects, FunctionValues values, WorkerContext worker) {
        if (catches.isEmpty() && !selects) {
            return anySelector();
        }
        HandlerRegion handlers = new HandlerRegion(code, function, catches);
        if (isStraight() && !handlers.branches) {
            return anySelector();
        }
        PadOutcome outcome = interpret(selector, handlers, Map.of(), worker);
        if (isDecided(outcome)) {
            return outcome;
        }
        // Where pads share their dispatch, Clang may compare the selector with a register that it set before the call.
        Map<Integer, Long> constants = values.constants(pad, calleeSaved());
        outcome = constants.isEmpty() ? outcome : interpret(selector, handlers, constants, worker);
        if (isDecided(outcome)) {
            return outcome;
        }
        // In an unrolled loop, that register is the selector of an earlier pad, which has tested it.
        Map<Integer, Long> tested = values.testedSelectors(pad, calleeSaved());
        tested.putAll(constants);
        return tested.equals(constants) ? outcome : interpret(selector, handlers, tested, worker);
    }

    private static boolean isDecided(PadOutcome outcome) {
        return outcome.catches().length == 0 || outcome.catches().length + outcome.resumes().length == 1;
    }

    private List<Integer> calleeSaved() {
        Abi abi = code.abi();
        long changed = abi.callerSaved() | abi.flags() | Abi.bit(abi.stackPointer());
        return IntStream.range(0, abi.registerCount())
                .filter(register -> (changed & Abi.bit(register)) == 0)
                .boxed()
                .toList();
    }

    private PadOutcome interpret(
            int selector, HandlerRegion handlers, Map<Integer, Long> constants, WorkerContext worker) {
        IntSet edges = new IntOpenHashSet(followed);
        edges.addAll(handlers.edges);
        Interpretation interpretation = worker.interpreter()
                .pad(function, new Effects(code, function, worker), pad, selector, constants, edges::contains);
        IntSet reached = new IntOpenHashSet(interpretation.blocks());
        int[] begins = among(catches, reached);
        return new PadOutcome(
                blocks().filter(reached::contains).toArray(),
                begins,
                among(resumes, reached),
                among(exits, reached).length > 0,
                handlers.run(begins, interpretation));
    }

    /**
     * The outcomes of the selectors that a test singles out for one handler, from a single interpretation. Trying each
     * selector down a long chain of tests would be quadratic.
     */
    Map<Integer, PadOutcome> singledOut(WorkerContext worker) {
        Map<Integer, PadOutcome> outcomes = new HashMap<>();
        IntSet edges = new IntOpenHashSet(followed);
        Interpretation interpretation =
                worker.interpreter().pad(function, new Effects(code, function, worker), pad, edges::contains);
        int[] blocks = blocks().toArray();
        for (int block : catches) {
            Point point = interpretation.at(block);
            OptionalLong selector =
                    point == null ? OptionalLong.empty() : point.selector().number();
            if (selector.isPresent()) {
                int[] begins = {block};
                PadOutcome outcome =
                        new PadOutcome(blocks, begins, PadOutcome.NO_BLOCKS, false, HandlerCode.from(begins));
                if (outcomes.put((int) selector.getAsLong(), outcome) != null) {
                    return Map.of();
                }
            }
        }
        return outcomes;
    }

    private boolean isStraight() {
        return blocks().mapToObj(function::flow)
                .noneMatch(flow -> flow == FlowKind.BRANCH || flow == FlowKind.INDIRECT_JUMP);
    }

    private static int[] among(IntArrayList blocks, IntSet reached) {
        return blocks.intStream().filter(reached::contains).toArray();
    }
}
