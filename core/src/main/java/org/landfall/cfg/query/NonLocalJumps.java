package org.landfall.cfg.query;

import java.util.EnumSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.values.Point;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Value;

/** Recognises jumps that first replace the stack pointer, and so go to a frame that is already there. */
public final class NonLocalJumps {
    private NonLocalJumps() {}

    /**
     * Where the function's returns may go besides its callers. With a link register, the unwinder and {@code longjmp}
     * can load it and the stack pointer, and leave by a plain return.
     */
    public static Set<Rest> ofReturns(Code code, FunctionCfg function, WorkerContext worker) {
        Set<Rest> kinds = EnumSet.noneOf(Rest.class);
        FunctionValues values = new FunctionValues(code, function, worker);
        for (int block = 0; code.abi().linkRegister() >= 0 && block < function.blockCount(); block++) {
            if (function.flow(block) == FlowKind.RETURN) {
                Point point = values.at(block, near -> near.stackHeight().isPresent());
                Resolution jump = of(point, point.target(), code.abi());
                kinds.add(jump == null || jump.status() == Status.UNRESOLVED ? Rest.NONE : jump.rest());
            }
        }
        return kinds;
    }

    /** Null if the jump at {@code point}, seen from the function's entry, keeps its stack. */
    public static @Nullable Resolution of(Point point, Value target, Abi abi) {
        Term stack = point.register(abi.stackPointer()).term().unwrapped();
        if (point.stackHeight().isPresent()
                || stack.base().is(Kind.PHI)
                || stack.base().is(Kind.UNKNOWN)) {
            return null;
        } else if (stack.usesInitial(abi.stackPointer())) {
            return isUnwinder(stack) ? Resolution.of(Status.BOUNDED, "unwinder", Rest.UNWINDER) : null;
        }
        if (restoresException(point, stack, abi) && !sharesBuffer(stack, target.term())) {
            return Resolution.of(Status.BOUNDED, "unwinder", Rest.UNWINDER);
        }
        return sharesBuffer(stack, target.term())
                ? Resolution.of(Status.BOUNDED, "longjmp", Rest.LONG_JUMP)
                : Resolution.of(Status.UNRESOLVED, "stack-switch", Rest.POINTER);
    }

    /** LLVM's unwinder loads every register from one context. No other switch of stacks needs those of a pad. */
    private static boolean restoresException(Point point, Term stack, Abi abi) {
        return IntStream.of(abi.exceptionRegister(), abi.selectorRegister())
                .allMatch(
                        register -> sharesBuffer(stack, point.register(register).term()));
    }

    /** The unwinder adds the distance to the pad's frame to its own; an allocation on the stack would subtract. */
    private static boolean isUnwinder(Term stack) {
        Term sum = stack.base();
        return sum.is(Kind.ADD) && !sum.left().is(Kind.MULTIPLY) && !sum.right().is(Kind.MULTIPLY);
    }

    private static Term bufferOf(Term load) {
        return load.left().unwrapped().base();
    }

    /** Whether both values are loaded through the same pointer. */
    private static boolean sharesBuffer(Term stack, Term target) {
        for (Term first : stack.leaves()) {
            for (Term second : target.leaves()) {
                if (first.is(Kind.LOAD)
                        && second.is(Kind.LOAD)
                        && bufferOf(first).equals(bufferOf(second))) {
                    return true;
                }
            }
        }
        return false;
    }
}
