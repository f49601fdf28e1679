package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.exceptions.states.Unwinder.Move;

/** The edges of the exceptions that appear at one site: to a pad, out of the frame, or to the end of the program. */
final class UnwindStep {
    private final BlockStep step;
    private final Context context;
    private final Rules rules;
    private final FrameNode node;
    private final Site site;
    private final Vertex from;

    UnwindStep(BlockStep step, Site site, Vertex from) {
        this.step = step;
        this.context = step.context();
        this.rules = context.rules;
        this.node = step.node();
        this.site = site;
        this.from = from;
    }

    void apply(Operation operation) {
        RuntimeState state = step.state();
        TypeSet types = context.summaries.emerging(site);
        switch (operation) {
            case THROW -> search(rules.throwAllocated(state, types, site.address()), true);
            case RAISE -> search(rules.raise(state, Thrown.Kind.FOREIGN, types, site.address()), false);
            case RETHROW -> rethrow(state, types);
            case RESUME -> resume(state, types);
            case CALL_UNEXPECTED -> throwNew(rules.endCatch(rules.beginCatch(state)), types);
            default -> throwNew(state, types);
        }
    }

    /** Code that is not in the graph throws a new object. */
    void throwNew(RuntimeState state, TypeSet types) {
        raised(state, types).forEach(each -> search(each, true));
    }

    private List<RuntimeState> raised(RuntimeState state, TypeSet types) {
        List<RuntimeState> states = new ArrayList<>(1);
        if (!context.forced.containsAll(types)) {
            states.add(rules.raise(state, Thrown.Kind.NATIVE, types.without(context.forced), site.address()));
        }
        if (!types.intersect(context.forced).isEmpty()) {
            states.add(rules.raise(state, Thrown.Kind.FORCED, context.forced, site.address()));
        }
        return states;
    }

    /** A state that has lost its object takes the types from the summaries. */
    private void resume(RuntimeState state, TypeSet types) {
        (state.flights().isEmpty() ? raised(state, types) : List.of(state)).forEach(this::visit);
    }

    private void rethrow(RuntimeState state, TypeSet types) {
        if (!state.caught().isEmpty()) {
            search(rules.rethrow(state), true);
            return;
        }
        boolean callerUnknown =
                !context.outcomes.above(node.frame).caughtOutside().isEmpty();
        if (callerUnknown || context.summaries.mayHaveNothingCaught(site)) {
            end(state, rules.rethrow(state), "nothing-caught");
        }
        inheriting(state, types).forEach(each -> search(rules.rethrow(each), true));
    }

    /** Puts the exception that a caller is handling on the empty caught stack. */
    private List<RuntimeState> inheriting(RuntimeState state, TypeSet types) {
        List<RuntimeState> states = new ArrayList<>(1);
        for (RuntimeState each : raised(state, types)) {
            Thrown raised = each.flying();
            int handlers = raised.isNative() ? 1 : 0;
            Thrown object = new Thrown(raised.id(), raised.kind(), raised.types(), handlers, true, Thrown.SEVERAL);
            states.add(state.with(object).withCaught(List.of(object.id())));
        }
        return states;
    }

    /** What leaves a callee is a new object, or the one that this frame or a caller is handling. */
    void outOf(FrameNode callee, RuntimeState state) {
        TypeSet unwound = context.unwound(site);
        for (Map.Entry<FrameNode.Exit, TypeSet> exit : List.copyOf(callee.exits.entrySet())) {
            Thrown.Kind kind = exit.getKey().kind();
            List<RuntimeState> states = exit.getKey().inherited()
                    ? rethrownBelow(state, kind, exit.getValue())
                    : List.of(rules.raise(state, kind, exit.getValue(), site.address()));
            for (RuntimeState each : states) {
                context.unwinder
                        .search(each, UnwindOutcome.NOTHING.withFound(unwound))
                        .forEach(move -> visit(move.state()));
            }
        }
    }

    private List<RuntimeState> rethrownBelow(RuntimeState state, Thrown.Kind kind, TypeSet types) {
        if (state.caught().isEmpty()) {
            return kind == Thrown.Kind.NATIVE
                    ? inheriting(state, types).stream().map(rules::rethrow).toList()
                    : List.of(rules.raise(state, kind, types, site.address()));
        }
        Thrown object = state.handled();
        TypeSet shared = types.containsAll(rules.unknown())
                ? object.types()
                : object.types().intersect(types.union(rules.unknown()));
        return shared.isEmpty() ? List.of() : List.of(rules.rethrow(state.with(object.withTypes(shared))));
    }

    /** @param terminates whether a failed search ends the program; {@code _Unwind_RaiseException} returns instead */
    private void search(RuntimeState state, boolean terminates) {
        UnwindOutcome search = context.search(node, site).withFound(context.unwound(site));
        for (Move move : context.unwinder.search(state, search)) {
            if (move.kind() == Move.Kind.BEGIN) {
                visit(move.state());
            } else if (move.kind() == Move.Kind.FORBIDDEN) {
                end(move.state(), rules.forbidden(move.state()), "must-not-throw");
            } else if (terminates) {
                end(move.state(), rules.unhandled(move.state()), "uncaught");
            }
        }
    }

    private void visit(RuntimeState state) {
        for (Move move : context.unwinder.visit(site, state)) {
            switch (move.kind()) {
                case LAND -> land(move.state(), Objects.requireNonNull(move.arm()));
                case LEAVE -> leave(move.state());
                default -> end(move.state(), rules.forbidden(move.state()), "must-not-throw");
            }
        }
    }

    /** A handler of another language takes the object without a call that has a rule. */
    private void land(RuntimeState state, PersonalityResult.Arm arm) {
        PadOutcome outcome = site.outcome(arm);
        boolean absorbed = outcome.absorbs() && !arm.isCleanup() && outcome.catches().length == 0;
        RuntimeState after = absorbed ? rules.delete(state) : state;
        step.out().accept(new Transition(Kind.LAND, from, node.at(Unwinder.pad(site)), state, after, site, ""));
        if (outcome.absorbs() && arm.isCleanup()) {
            leave(state);
        }
    }

    private void leave(RuntimeState state) {
        step.out().accept(new Transition(Kind.UNWIND, from, node.unwound(), state, state, site, ""));
    }

    private void end(RuntimeState state, RuntimeState after, String cause) {
        step.out().accept(new Transition(Kind.END, from, Vertex.BAD, state, after, site, cause));
    }
}
