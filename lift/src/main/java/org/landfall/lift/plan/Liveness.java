package org.landfall.lift.plan;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.landfall.lift.plan.Target.Computed;
import org.landfall.lift.plan.Target.Local;
import org.landfall.lift.plan.Target.Own;
import org.landfall.support.Fixpoint;
import org.landfall.support.Sorted;

/**
 * Interprocedural liveness: the slots that each function reads, writes and returns. Direct calls need not follow the
 * ABI: compilers keep values in registers that they know a callee preserves, and assembly has its own conventions.
 */
public final class Liveness {
    private final List<Routine> routines;
    private final List<Set<Integer>> callers = new ArrayList<>();
    private final Fixpoint pending = new Fixpoint(0);

    /**
     * Whether a native callee is taken to read every argument register. From the start, that would make each function
     * return all its scratch registers, so it is turned on in a second phase, once the real results are known. In the
     * first, every value that an instruction writes to an argument register is live.
     */
    private boolean countsNativeArguments;

    Liveness(List<Routine> routines) {
        this.routines = routines;
        routines.forEach(routine -> callers.add(new LinkedHashSet<>()));
        for (int index = 0; index < routines.size(); index++) {
            link(index);
        }
    }

    private void link(int index) {
        Routine routine = routines.get(index);
        for (int block : routine.order) {
            if (routine.exits[block] instanceof Exit.Call call && call.callee() instanceof Own own) {
                callers.get(own.function()).add(index);
            }
            for (Target jump : routine.exits[block].jumps()) {
                routine.makesTailCalls |= jump.isFunction();
                if (jump instanceof Own own) {
                    callers.get(own.function()).add(index);
                    routines.get(own.function()).isTailCalled = true;
                }
            }
        }
    }

    /** @param taken the sorted addresses that may be in data or a register */
    void solve(long[] taken) {
        untilStable(this::updateWrites);
        for (int index = 0; index < routines.size(); index++) {
            Routine routine = routines.get(index);
            routine.exposed = Sorted.contains(taken, routine.function.entry())
                    || Set.of(index).containsAll(callers.get(index));
            routine.results = routine.exposed ? Slots.RESULTS & routine.writes : 0;
        }
        untilStable(this::updateLiveness);
        countsNativeArguments = true;
        untilStable(this::updateLiveness);
    }

    private void untilStable(IntConsumer update) {
        IntStream.range(0, routines.size()).forEach(pending::add);
        pending.run(update);
    }

    private void updateWrites(int index) {
        Routine routine = routines.get(index);
        long writes = Slots.LOCAL;
        for (int block : routine.returning) {
            writes |= routine.dependencies[block].written();
            if (routine.exits[block] instanceof Exit.Call call) {
                writes |= writes(call.callee());
            }
            for (Target jump : routine.exits[block].jumps()) {
                writes |= writes(jump);
            }
        }
        writes &= ~routine.preserved & ~Slots.bit(Slots.STACK);
        if (writes != routine.writes) {
            routine.writes = writes;
            callers.get(index).forEach(pending::add);
        }
    }

    public long writes(Target callee) {
        if (callee instanceof Own own) {
            return routines.get(own.function()).writes;
        }
        return callee.isNative() ? Slots.CALLER_SAVED : 0;
    }

    long parameters(Target callee) {
        if (callee instanceof Own own) {
            return routines.get(own.function()).parameters();
        }
        long target = callee instanceof Computed ? Slots.bit(Slots.TARGET) : 0;
        return target | (countsNativeArguments ? Slots.ARGUMENTS : 0);
    }

    private void updateLiveness(int index) {
        Routine routine = routines.get(index);
        long before = routine.parameters();
        for (boolean again = true; again; ) {
            again = false;
            for (int position = routine.order.size() - 1; position >= 0; position--) {
                int block = routine.order.get(position);
                Dependencies dependencies = routine.dependencies[block];
                long computed = countsNativeArguments ? 0 : dependencies.written() & Slots.ARGUMENTS;
                long live = dependencies.liveBefore(liveAfter(routine, block) | computed);
                again |= (live & ~routine.liveIn[block]) != 0;
                routine.liveIn[block] |= live;
            }
        }
        routine.order.forEach(block -> demandResults(routine, routine.exits[block]));
        if (routine.parameters() != before) {
            callers.get(index).forEach(pending::add);
        }
    }

    /** The slots that the block's exit, or anything after it, may read. */
    public long liveAfter(Routine routine, int block) {
        Exit exit = routine.exits[block];
        long live = Slots.bit(Slots.STACK);
        for (Target jump : exit.jumps()) {
            live |= liveAt(routine, jump);
        }
        if (exit instanceof Exit.Call call) {
            live = (live & ~writes(call.callee())) | parameters(call.callee());
            return call.handler() instanceof Exit.Pad pad
                    ? live | (routine.liveIn[pad.block()] & Slots.CALLEE_SAVED)
                    : live;
        } else if (exit instanceof Exit.Return) {
            return live | routine.results;
        } else if (exit instanceof Exit.Switch) {
            return live | Slots.bit(Slots.TARGET);
        }
        return exit instanceof Exit.Branch ? live | Slots.bit(Slots.CONDITION) : live;
    }

    public long liveAt(Routine routine, Target jump) {
        if (jump instanceof Local local) {
            return routine.liveIn[local.block()];
        }
        return jump.isFunction() ? parameters(jump) | (routine.results & ~writes(jump)) : 0;
    }

    private void demandResults(Routine routine, Exit exit) {
        if (exit instanceof Exit.Call call && call.callee() instanceof Own own) {
            long allowed = ~Slots.LOCAL & (countsNativeArguments ? Slots.POSSIBLE_RESULTS | ~Slots.ARGUMENTS : -1);
            demand(own, liveAt(routine, call.next()) & writes(own) & allowed);
        }
        for (Target jump : exit.jumps()) {
            if (jump instanceof Own own) {
                // A tail callee returns for its caller, so it must pass on result registers that it does not write.
                demand(own, routine.results & (writes(own) | Slots.POSSIBLE_RESULTS));
            }
        }
    }

    private void demand(Own callee, long results) {
        Routine routine = routines.get(callee.function());
        if ((results & ~routine.results) != 0) {
            routine.results |= results;
            pending.add(callee.function());
        }
    }
}
