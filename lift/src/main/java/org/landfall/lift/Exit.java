package org.landfall.lift;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.lift.Destination.Local;
import org.landfall.unwind.Clause;

/** How a block ends. A jump to anything but a block of the same function is a tail call. */
sealed interface Exit {
    /** Where control goes without a call. */
    List<Destination> jumps();

    /** Whether it can return, itself or through a tail call. */
    default boolean leaves() {
        return this instanceof Return || jumps().stream().anyMatch(Destination::isFunction);
    }

    /** The blocks of the same function that can run next. */
    default List<Integer> successors() {
        List<Integer> blocks = new ArrayList<>();
        for (Destination destination : jumps()) {
            if (destination instanceof Local local) {
                blocks.add(local.block());
            }
        }
        if (this instanceof Call call && call.handler() instanceof Pad pad) {
            blocks.add(pad.block());
        }
        return blocks;
    }

    record Jump(Destination to) implements Exit {
        @Override
        public List<Destination> jumps() {
            return List.of(to);
        }
    }

    record Branch(Destination taken, Destination otherwise) implements Exit {
        @Override
        public List<Destination> jumps() {
            return List.of(taken, otherwise);
        }
    }

    /** A jump table or a computed goto. If it {@code mayLeave}, a target that is no case may be a function. */
    record Switch(List<Integer> cases, boolean mayLeave) implements Exit {
        @Override
        public List<Destination> jumps() {
            List<Destination> all = new ArrayList<>();
            cases.forEach(block -> all.add(new Local(block)));
            if (mayLeave) {
                all.add(new Destination.Computed());
            }
            return all;
        }
    }

    /** A call. Without a handler, exceptions pass. */
    record Call(
            Destination callee, Destination next, @Nullable Handler handler) implements Exit {
        @Override
        public List<Destination> jumps() {
            return List.of(next);
        }
    }

    record Return() implements Exit {
        @Override
        public List<Destination> jumps() {
            return List.of();
        }
    }

    /** What the exception table says about a call. */
    sealed interface Handler {}

    /** A landing pad. The unwinder pops {@code argumentsSize} bytes before it enters one. */
    record Pad(int block, List<Clause> clauses, long argumentsSize) implements Handler {}

    /** The table does not list the call, so an exception from it ends the program. */
    record Terminate() implements Handler {}
}
