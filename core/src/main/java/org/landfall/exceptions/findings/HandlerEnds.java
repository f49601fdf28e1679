package org.landfall.exceptions.findings;

import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.IntStream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.runtime.Role;
import org.landfall.support.IntWorklist;

/** How the code of a handler ends. */
final class HandlerEnds {
    private static final int MAX_CALL_DEPTH = 3;
    private static final Set<String> ABORTING = Set.of("abort", "__assert_fail");

    private final IdentityHashMap<PadOutcome, Boolean> aborting = new IdentityHashMap<>();

    /** Whether every way through the handler calls {@code std::terminate} or {@code abort}. */
    boolean aborts(Frame frame, PadOutcome outcome) {
        return aborting.computeIfAbsent(outcome, key -> {
            int[] blocks = blocksOf(frame, outcome);
            return outcome.catches().length > 0
                    && !mayComplete(frame, outcome)
                    && allAbort(frame.module(), frame.function(), blocks, MAX_CALL_DEPTH);
        });
    }

    /** Whether the handler can end without throwing. */
    static boolean mayComplete(Frame frame, PadOutcome outcome) {
        return IntStream.of(blocksOf(frame, outcome)).anyMatch(block -> roleOf(frame, block) == Role.END_CATCH);
    }

    /** From where the handler begins to where it ends, both included. */
    private static int[] blocksOf(Frame frame, PadOutcome outcome) {
        FunctionCfg function = frame.function();
        IntWorklist blocks = new IntWorklist();
        IntStream.of(outcome.handler().continuations()).forEach(blocks::add);
        blocks.drain(block -> {
            if (roleOf(frame, block) != Role.END_CATCH) {
                function.addSuccessors(block, function::isOrdinary, blocks);
            }
        });
        return IntStream.concat(
                        IntStream.of(outcome.handler().blocks()), blocks.items().intStream())
                .toArray();
    }

    private static Role roleOf(Frame frame, int block) {
        return frame.module().models().roleAt(frame.function().onlyCallee(block));
    }

    private static boolean allAbort(LoadedModule module, FunctionCfg function, int[] blocks, int depth) {
        int[] ends = IntStream.of(blocks)
                .filter(block -> IntStream.range(function.firstEdge(block), function.firstEdge(block + 1))
                        .noneMatch(function::isOrdinary))
                .filter(block -> !isFailedCheck(module, function.onlyCallee(block)))
                .toArray();
        return ends.length > 0
                && IntStream.of(ends).allMatch(block -> isAborting(module, function.onlyCallee(block), depth));
    }

    /** Printing a message has checks of its own, which say nothing of how the handler is meant to end. */
    private static boolean isFailedCheck(LoadedModule module, long callee) {
        String name = module.image().nameAt(callee);
        return name.contains("__throw_") || name.startsWith("__stack_chk_fail");
    }

    private static boolean isAborting(LoadedModule module, long callee, int depth) {
        if (module.models().roleAt(callee) == Role.TERMINATE
                || ABORTING.contains(module.image().nameAt(callee))) {
            return true;
        }
        FunctionCfg function = depth == 0 || module.models().at(callee) != null
                ? null
                : module.program().functionAt(callee);
        return function != null
                && allAbort(
                        module,
                        function,
                        function.reach(function.entryBlock(), function::isOrdinary, new BitSet())
                                .toIntArray(),
                        depth - 1);
    }
}
