package org.landfall.exceptions.states;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.states.Transition.Kind;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Role;

/** The edges of one call or tail call in one state: into its callees, or through the rule that stands for them. */
final class CallStep {
    /** The library functions that end the program in good order, whatever its status. */
    private static final Set<String> EXITS = Set.of(
            "exit",
            "_exit",
            "_Exit",
            "quick_exit",
            "err",
            "errx",
            "verr",
            "verrx",
            "_gfortran_stop_string",
            "_gfortran_stop_numeric");

    private final BlockStep step;
    private final Context context;
    private final Rules rules;
    private final FrameNode node;
    private final LoadedModule module;
    private final RuntimeState state;
    private final Vertex call;

    CallStep(BlockStep step, Vertex call) {
        this.step = step;
        this.context = step.context();
        this.rules = context.rules;
        this.node = step.node();
        this.module = node.frame.module();
        this.state = step.state();
        this.call = call;
    }

    /** A pointer may also lead to code in another file, which returns. */
    void throughJunction() {
        step.edge(Kind.LIBRARY, call, node.returned(), "");
        node.frame.sites().forEach(site -> enter(site, state));
    }

    void trap(Site site) {
        if (context.exceptions) {
            enter(site, state);
        }
    }

    void call() {
        FunctionCfg function = node.frame.function();
        Site site = node.frame.siteAt(step.block());
        Operation operation = Operation.of(module, function.onlyCallee(step.block()));
        for (int index = 0; index < function.calleeCount(step.block()); index++) {
            long callee = function.callee(step.block(), index);
            start(callee);
            if (operation == Operation.NONE && isOpaque(callee, site)) {
                passOver(callee);
            }
        }
        if (operation != Operation.NONE) {
            apply(operation, site, module.image().nameAt(function.onlyCallee(step.block())));
        } else if (site != null) {
            enter(site, state);
        } else if (function.calleeCount(step.block()) == 0) {
            carryOn(Kind.LIBRARY, call, state, null, "");
        }
    }

    private void start(long callee) {
        Callbacks.Started started = context.callbacks.startedBy(node.frame, step.block(), callee);
        for (Frame frame : started.frames()) {
            step.edge(
                    Kind.START,
                    call,
                    context.node(frame).entry(),
                    module.image().nameAt(callee));
        }
        if (started.any()) {
            step.edge(Kind.START, call, Vertex.ANY_FUNCTION, module.image().nameAt(callee));
        }
    }

    /** Whether the graph has no code for the callee. */
    private boolean isOpaque(long callee, @Nullable Site site) {
        List<Frame> frames = site == null ? List.of() : List.of(site.callees());
        if (!module.image().imports().contains(callee)) {
            return module.models().roleAt(callee) != Role.NONE
                    || module.program().indexOf(callee) < 0
                    || frames.isEmpty();
        }
        boolean alone = node.frame.function().onlyCallee(step.block()) != 0;
        return !alone || frames.stream().allMatch(frame -> frame.isJunction() || frame.module() == module);
    }

    private void passOver(long callee) {
        String name = module.image().nameAt(callee);
        FunctionModel model = module.models().at(callee);
        boolean returns = module.program().returns(callee) && carryOn(Kind.LIBRARY, call, state, null, name);
        Role role = module.models().roleAt(callee);
        if (EXITS.contains(name) || role == Role.EXIT_UNLESS_ZERO) {
            step.edge(Kind.END, call, Vertex.GOOD, name);
        } else if (!returns && role != Role.LONG_JUMP && !startsMain(model)) {
            endIn(callee, name, model);
        }
    }

    /** A function that does not return and is not described may end the program either way. */
    private void endIn(long callee, String name, @Nullable FunctionModel model) {
        if (model != null && model.source() == FunctionModel.Source.LISTED) {
            if (model.thrown().isEmpty() || !context.exceptions) {
                step.edge(Kind.END, call, Vertex.BAD, name);
            }
        } else if (model == null && module.program().indexOf(callee) < 0) {
            step.edge(Kind.END, call, Vertex.BAD, "no-code");
        } else {
            step.edge(Kind.END, call, Vertex.BAD, name);
            step.edge(Kind.END, call, Vertex.GOOD, name);
        }
    }

    private static boolean startsMain(@Nullable FunctionModel model) {
        return model != null && model.callbacks().stream().anyMatch(each -> each.kind() == Callback.Kind.MAIN);
    }

    /** Calls the site's callees in state {@code during}, and follows what they are known to do so far. */
    private void enter(Site site, RuntimeState during) {
        TypeSet unexplained = context.summaries.emerging(site);
        List<Frame> callees = context.calleesOf(site);
        if (callees.isEmpty()
                && site.kind() == Site.Kind.CALL
                && site.callees().length > 0
                && !node.frame.isJunction()) {
            carryOn(Kind.LIBRARY, call, during, null, "");
        }
        for (Frame frame : callees) {
            FrameNode callee = context.node(frame);
            step.out().accept(new Transition(Kind.CALL, call, callee.entry(), state, RuntimeState.PLAIN, site, ""));
            if (callee.returns && site.kind() != Site.Kind.TRAP) {
                carryOn(Kind.RETURN, callee.returned(), during, site, "");
            }
            if (!callee.exits.isEmpty()) {
                new UnwindStep(step, site, callee.unwound()).outOf(callee, during);
            }
            unexplained = unexplained.without(context.summaries.leaving(frame));
        }
        if (context.exceptions) {
            new UnwindStep(step, site, call).throwNew(during, unexplained.union(site.own()));
        }
    }

    private void apply(Operation operation, @Nullable Site site, String name) {
        if (operation == Operation.TERMINATE || operation == Operation.CALL_UNEXPECTED) {
            step.edge(Kind.END, call, Vertex.BAD, operation == Operation.TERMINATE ? "terminate" : "specification");
        }
        if (!context.exceptions) {
            ignore(operation, name);
            return;
        }
        switch (operation) {
            case ALLOCATE -> carryOn(Kind.LIBRARY, call, rules.allocate(state, call.address()), null, name);
            case FREE, MAKE_POINTER -> carryOn(Kind.LIBRARY, call, rules.free(state), null, name);
            case DELETE -> carryOn(Kind.LIBRARY, call, rules.delete(state), null, name);
            case BEGIN_CATCH -> beginCatch(name);
            case END_CATCH -> endCatch(site, name);
            default -> {
                carryOn(Kind.LIBRARY, call, state, null, name);
                if (site != null) {
                    new UnwindStep(step, site, call).apply(operation);
                }
            }
        }
    }

    /** In the baseline, whatever throws ends the program and the other calls of the runtime do nothing. */
    private void ignore(Operation operation, String name) {
        if (operation.throwsException() || operation == Operation.RESUME) {
            step.edge(Kind.END, call, Vertex.BAD, "throw");
        } else if (operation == Operation.FORCE_UNWIND) {
            step.edge(Kind.END, call, Vertex.GOOD, name);
        }
        carryOn(Kind.LIBRARY, call, state, null, name);
    }

    /** A handler that is open in a caller is as fatal to a foreign exception as one in this frame. */
    private void beginCatch(String name) {
        if (!state.flights().isEmpty() && !state.flying().isNative()) {
            step.edge(Kind.END, call, Vertex.BAD, "foreign-in-handler");
        }
        RuntimeState after = rules.beginCatch(state);
        if (!after.terminated()) {
            boolean tested = node.padPaths().testsSelector(after.caughtWith(), step.block());
            carryOn(Kind.LIBRARY, call, tested ? after : after.withCaughtWith(0), null, name);
        }
    }

    /** The C library aborts when a handler swallows the unwinding of a thread. */
    private void endCatch(@Nullable Site site, String name) {
        RuntimeState after = rules.endCatch(state);
        carryOn(Kind.LIBRARY, call, after, null, name);
        boolean known = !state.caught().isEmpty();
        if (known && state.handled().kind() == Thrown.Kind.FORCED) {
            step.edge(Kind.END, call, Vertex.BAD, "not-rethrown");
        }
        boolean destroys = !known || after.objects().size() < state.objects().size();
        if (site != null && destroys && Stream.of(site.callees()).anyMatch(CallStep::hasCode)) {
            enter(site, after);
        }
    }

    private static boolean hasCode(Frame frame) {
        return !frame.isJunction() || !frame.sites().isEmpty();
    }

    /** Adds the edges to what follows the call, and returns whether anything does. */
    private boolean carryOn(Kind kind, Vertex from, RuntimeState after, @Nullable Site site, String note) {
        RuntimeState label = kind == Kind.RETURN ? after : state;
        if (node.frame.isJunction() || !node.frame.function().flow(step.block()).isCall()) {
            boolean returns = kind == Kind.RETURN || tailCalleeReturns();
            if (returns) {
                step.out().accept(new Transition(kind, from, node.returned(), label, after, site, note));
            }
            return returns;
        }
        FunctionCfg function = node.frame.function();
        boolean any = false;
        for (int edge = function.firstEdge(step.block()); edge < function.firstEdge(step.block() + 1); edge++) {
            if (function.isOrdinary(edge)) {
                Vertex next = node.at(function.start(function.edgeTarget(edge)));
                step.out().accept(new Transition(kind, from, next, label, after, site, note));
                any = true;
            }
        }
        return any;
    }

    private boolean tailCalleeReturns() {
        long callee = node.frame.function().onlyCallee(step.block());
        return callee == 0 || module.program().returns(callee);
    }
}
