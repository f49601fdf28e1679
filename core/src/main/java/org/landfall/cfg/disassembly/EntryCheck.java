package org.landfall.cfg.disassembly;

import java.util.function.LongPredicate;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.query.FrameUse;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Limit;
import org.landfall.unwind.UnwindInfo;

/**
 * Tests whether code could be the start of a function. On each path up to the first call, it must use only what a
 * caller passes, save a register before it changes it, build a frame before it calls, and leave with the stack it got.
 */
public final class EntryCheck {

    private final Code code;
    private final LongPredicate needsNoFrame;
    private final boolean strict;
    private final WorkerContext worker;
    private final InstructionWalk<FrameUse> walk;

    private EntryCheck(Code code, LongPredicate needsNoFrame, boolean strict, WorkerContext worker) {
        this.code = code;
        this.needsNoFrame = needsNoFrame;
        this.strict = strict;
        this.worker = worker;
        walk = new InstructionWalk<>(worker, Limit.ENTRY_CHECK, InstructionWalk.Revisit.NEVER);
    }

    public static boolean keepsConvention(long entry, DiscoveryState discovery, WorkerContext worker) {
        return new EntryCheck(discovery.code, discovery::returns, false, worker).holdsFrom(entry);
    }

    /** Takes every callee to return, so that the result is the same in each round. */
    public static boolean keepsConvention(long entry, Code code, WorkerContext worker) {
        return new EntryCheck(code, callee -> true, false, worker).holdsFrom(entry);
    }

    /** For unreferenced code, which may be a landing pad: it must also leave the exception register alone. */
    public static boolean keepsConventionStrictly(long entry, DiscoveryState discovery, WorkerContext worker) {
        Code code = discovery.code;
        LongPredicate isSimple = callee -> discovery.returns(callee)
                && code.summaries().clobbered(callee, worker) != code.abi().callerSaved();
        return new EntryCheck(code, isSimple, true, worker).holdsFrom(entry);
    }

    private boolean holdsFrom(long entry) {
        return walk.run(entry, new FrameUse(code.abi()), this::step) != InstructionWalk.End.STOPPED;
    }

    private boolean goOn(long address, FrameUse state) {
        walk.next(address, state);
        return true;
    }

    private boolean step(Decoded instruction, FrameUse state) {
        FlowKind flow = instruction.flow;
        long next = instruction.next();
        long target = instruction.target;
        boolean throughSlot = instruction.use == Decoded.Use.READS;
        if (!flow.isCall() && flow != FlowKind.RETURN) {
            state.apply(worker.lowered());
        }
        boolean kept = !state.breaksConvention() && !(strict && state.usesException());
        return kept
                && switch (flow) {
                    case NEXT -> goOn(next, state);
                    case JUMP -> jump(target, state);
                    case BRANCH -> jump(target, state.copy()) && goOn(next, state);
                    case CALL -> state.height() != 0 || callWithoutFrame(target, next, state);
                    case INDIRECT_CALL -> state.height() != 0;
                    case RETURN -> mayLeave(state);
                    case INDIRECT_JUMP -> !throughSlot || mayLeave(state);
                    case SYSTEM_CALL, BREAKPOINT, TRAP -> true;
                    case INVALID -> false;
                };
    }

    private boolean jump(long target, FrameUse state) {
        if (!(code.trampolines().at(target, worker) instanceof Trampoline.None)) {
            return code.isThunk(target, worker) || mayLeave(state);
        }
        walk.later(target, state);
        return code.image().isCode(target);
    }

    /**
     * A call needs a frame, to align the stack or to hold the return address. Compilers do without one only for a
     * callee whose code they have seen.
     */
    private boolean callWithoutFrame(long callee, long next, FrameUse state) {
        if (code.isThunk(callee, worker)) {
            return true;
        }
        boolean visible = code.image().isCode(callee) && code.destination(callee, worker) == callee;
        state.call();
        return visible && needsNoFrame.test(callee) && goOn(next, state);
    }

    private static boolean mayLeave(FrameUse state) {
        return state.height() == 0 || state.height() == UnwindInfo.UNKNOWN_HEIGHT;
    }
}
