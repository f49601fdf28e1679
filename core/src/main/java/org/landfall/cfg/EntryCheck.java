package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongPredicate;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;

/**
 * Tests whether code could be the start of a function. On each path up to the first call, it must use only what a
 * caller passes, save a register before it changes it, build a frame before it calls, and leave with the stack it got.
 */
final class EntryCheck {
    private static final int MAX_INSTRUCTIONS = 200;

    private record Path(long address, FrameUse state) {}

    private final Code code;
    private final LongPredicate needsNoFrame;
    private final boolean strict;
    private final Toolbox tools;
    private final Deque<Path> paths = new ArrayDeque<>();
    private final LongSet seen = new LongOpenHashSet();

    private EntryCheck(Code code, LongPredicate needsNoFrame, boolean strict, Toolbox tools) {
        this.code = code;
        this.needsNoFrame = needsNoFrame;
        this.strict = strict;
        this.tools = tools;
    }

    static boolean keepsConvention(long entry, Knowledge knowledge, Toolbox tools) {
        return new EntryCheck(knowledge.code, knowledge::returns, false, tools).holdsFrom(entry);
    }

    /** The same, for an answer that must not change as more functions turn out never to return. */
    static boolean keepsConvention(long entry, Code code, Toolbox tools) {
        return new EntryCheck(code, callee -> true, false, tools).holdsFrom(entry);
    }

    /** The same for code that nothing refers to, which gets no benefit of the doubt: it may be a landing pad. */
    static boolean keepsConventionStrictly(long entry, Knowledge knowledge, Toolbox tools) {
        Code code = knowledge.code;
        LongPredicate isSimple = callee -> knowledge.returns(callee)
                && code.summaries().clobbered(callee, tools) != code.abi().callerSaved();
        return new EntryCheck(code, isSimple, true, tools).holdsFrom(entry);
    }

    private boolean holdsFrom(long entry) {
        paths.add(new Path(entry, new FrameUse(code.abi())));
        while (!paths.isEmpty() && seen.size() < MAX_INSTRUCTIONS) {
            Path path = paths.poll();
            if (seen.add(path.address()) && !step(path.address(), path.state())) {
                return false;
            }
        }
        return true;
    }

    private boolean step(long address, FrameUse state) {
        Instruction instruction = tools.decoder().decode(address);
        Flow flow = instruction.flow;
        long next = instruction.next();
        long target = instruction.target;
        boolean throughSlot = instruction.use == Instruction.Use.READS;
        if (!flow.isCall() && flow != Flow.RETURN) {
            state.apply(tools.lowered());
        }
        boolean kept = !state.breaksConvention() && !(strict && state.usesException());
        return kept
                && switch (flow) {
                    case NEXT -> paths.offerFirst(new Path(next, state));
                    case JUMP -> jump(target, state);
                    case BRANCH -> jump(target, state.copy()) && paths.offerFirst(new Path(next, state));
                    case CALL -> state.height() != 0 || callWithoutFrame(target, next, state);
                    case INDIRECT_CALL -> state.height() != 0;
                    case RETURN -> mayLeave(state);
                    case INDIRECT_JUMP -> !throughSlot || mayLeave(state);
                    case SYSTEM_CALL, BREAKPOINT, TRAP -> true;
                    case INVALID -> false;
                };
    }

    private boolean jump(long target, FrameUse state) {
        if (!(code.trampolines.at(target, tools) instanceof Trampoline.None)) {
            return code.isThunk(target, tools) || mayLeave(state);
        }
        return code.image().isCode(target) && paths.offerLast(new Path(target, state));
    }

    /**
     * A call needs a frame, to align the stack or to hold the return address. Compilers do without one only for a
     * callee whose code they have seen.
     */
    private boolean callWithoutFrame(long callee, long next, FrameUse state) {
        if (code.isThunk(callee, tools)) {
            return true;
        }
        boolean visible = code.image().isCode(callee) && code.destination(callee, tools) == callee;
        state.call();
        return visible && needsNoFrame.test(callee) && paths.offerFirst(new Path(next, state));
    }

    private static boolean mayLeave(FrameUse state) {
        return state.height() == 0 || state.height() == Fragment.UNKNOWN_HEIGHT;
    }
}
