package org.landfall.lift.plan;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.lift.plan.Target.Local;
import org.landfall.unwind.LandingPadClause;

/** How a block ends. A jump to anything but a block of the same function is a tail call. */
public sealed interface Exit {
    /** Where control goes without a call. */
    default List<Target> jumps() {
        if (this instanceof Jump jump) {
            return List.of(jump.to());
        } else if (this instanceof Branch branch) {
            return List.of(branch.taken(), branch.otherwise());
        }
        return this instanceof Call call ? List.of(call.next()) : List.of();
    }

    /** Whether it can return, itself or through a tail call. */
    default boolean leaves() {
        return this instanceof Return || jumps().stream().anyMatch(Target::isFunction);
    }

    /** The blocks of the same function that can run next. */
    default List<Integer> successors() {
        List<Integer> blocks = new ArrayList<>();
        for (Target target : jumps()) {
            if (target instanceof Local local) {
                blocks.add(local.block());
            }
        }
        if (this instanceof Call call && call.handler() instanceof Pad pad) {
            blocks.add(pad.block());
        }
        return blocks;
    }

    record Jump(Target to) implements Exit {}

    record Branch(Target taken, Target otherwise) implements Exit {}

    /** A jump table or a computed goto. If it {@code mayLeave}, a target that is no case may be a function. */
    record Switch(List<Integer> cases, boolean mayLeave) implements Exit {
        @Override
        public List<Target> jumps() {
            List<Target> all = new ArrayList<>();
            cases.forEach(block -> all.add(new Local(block)));
            if (mayLeave) {
                all.add(new Target.Computed());
            }
            return all;
        }
    }

    /** A call. Without a handler, exceptions propagate to the caller. */
    record Call(Target callee, Target next, @Nullable Handler handler) implements Exit {}

    record Return() implements Exit {}

    /** What the exception table says about a call. */
    sealed interface Handler {}

    /** A landing pad. The unwinder pops {@code argumentsSize} bytes before it enters one. */
    record Pad(int block, List<LandingPadClause> clauses, long argumentsSize) implements Handler {}

    /** The table does not list the call, so an exception from it ends the program. */
    record Terminate() implements Handler {}
}
