package org.landfall.cfg.machine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Limit;

/** Follows the paths through machine code that has no graph yet, each with a state, until a budget is spent. */
public final class InstructionWalk<S> {
    /** When a path goes on at an instruction that has been visited. */
    public enum Revisit {
        NEVER,
        IN_NEW_STATE,
        ALWAYS
    }

    public enum End {
        /** Every path was followed to its end. */
        COMPLETE,
        /** A step said that the answer is known. */
        STOPPED,
        OUT_OF_BUDGET
    }

    public interface Step<S> {
        /** Adds the paths that go on from the instruction that was just decoded. Returns false to stop the walk. */
        boolean visit(Decoded instruction, S state);
    }

    private record Position<S>(long address, S state) {}

    private final WorkerContext worker;
    private final @Nullable Limit budget;
    private final Revisit revisit;
    private final Deque<Position<S>> paths = new ArrayDeque<>(4);
    private final AddressMarks addresses = new AddressMarks();
    private final Set<Position<S>> positions = new HashSet<>();

    /** @param budget the most instructions to visit, or null if the code is bounded in another way */
    public InstructionWalk(WorkerContext worker, @Nullable Limit budget, Revisit revisit) {
        this.worker = worker;
        this.budget = budget;
        this.revisit = revisit;
    }

    public End run(long start, S state, Step<S> step) {
        return run(start, state, budget == null ? Integer.MAX_VALUE : budget.value, step);
    }

    /** The same over at most {@code window} instructions. A window below the budget is no limit that is reached. */
    public End run(long start, S state, int window, Step<S> step) {
        next(start, state);
        int steps = 0;
        for (Position<S> path = paths.poll(); path != null; path = paths.poll()) {
            if (!isNew(path)) {
                continue;
            }
            if (steps++ == window) {
                paths.addFirst(path);
                return outOfBudget(start, window);
            } else if (!step.visit(worker.decoder().decode(path.address()), path.state())) {
                return End.STOPPED;
            }
        }
        return End.COMPLETE;
    }

    private boolean isNew(Position<S> path) {
        return revisit == Revisit.ALWAYS
                || (revisit == Revisit.NEVER ? addresses.add(path.address()) : positions.add(path));
    }

    private End outOfBudget(long start, int window) {
        if (budget != null && window == budget.value) {
            worker.image.limits().add(budget, start);
        }
        return End.OUT_OF_BUDGET;
    }

    /** Adds a path that is followed before those that are waiting. */
    public void next(long address, S state) {
        paths.addFirst(new Position<>(address, state));
    }

    /** Adds a path that is followed after them. */
    public void later(long address, S state) {
        paths.addLast(new Position<>(address, state));
    }

    /** Adds each direct way on, into a callee too. Returns false if control can go where the code does not say. */
    public boolean followDirect(Decoded instruction, S state) {
        FlowKind flow = instruction.flow;
        boolean hasTarget = flow == FlowKind.JUMP || flow == FlowKind.BRANCH || flow == FlowKind.CALL;
        if (instruction.conditional || flow == FlowKind.NEXT || (hasTarget && flow != FlowKind.JUMP)) {
            next(instruction.next(), state);
        }
        if (hasTarget) {
            next(instruction.target, state);
        }
        return hasTarget || flow == FlowKind.NEXT || flow == FlowKind.RETURN || flow == FlowKind.TRAP;
    }

    /** Takes away the paths that were not followed to their end, and gives the state of each. */
    public void abandon(Consumer<S> unfinished) {
        paths.forEach(path -> unfinished.accept(path.state()));
        paths.clear();
    }
}
