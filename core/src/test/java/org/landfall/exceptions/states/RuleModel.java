package org.landfall.exceptions.states;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.exceptions.states.Unwinder.Move;
import org.landfall.ir.Abi;
import org.landfall.support.BadFileException;
import org.landfall.testing.Binaries;
import org.landfall.testing.Images;

/**
 * What the graph's own rules say that the driver prints for a case. It adds only the stack of frames: the sites, their
 * dispatch and the pads' resumes come from an analysis of the driver.
 */
final class RuleModel {
    private final Context context;
    private final Rules rules;
    private final Abi abi;
    private final List<Frame> frames;
    private final Map<String, TypeSet> types = new HashMap<>();

    RuleModel(Path driver) throws IOException, BadFileException {
        ExceptionFlow flow = Images.flowOf(driver);
        LoadedModule module = flow.modules().get(0);
        Map<String, Long> symbols = Binaries.symbols(driver);
        abi = module.program().code().abi();
        context = new Context(flow, module, true, Tier.BOUNDED);
        rules = context.rules;
        frames = IntStream.range(0, DriverFrames.COUNT)
                .mapToObj(index -> flow.frameAt(module, symbols.get(DriverFrames.name(index))))
                .toList();
        flow.types().list(flow.types().thrown()).forEach(type -> types.put(type.name(), TypeSet.of(type.id())));
    }

    CxxRuntime runtime() {
        return rules.runtime();
    }

    /** The registers that the analysis takes a pad to receive, and those that it takes to be lost. */
    List<Object> registerArguments() {
        return List.of(abi.exceptionRegister(), abi.selectorRegister(), abi.callerSaved());
    }

    /** More than one only if the type is not known. */
    Set<String> predict(RuleCase given) {
        RuntimeState state = stateOf(given);
        Run run = new Run(given);
        switch (given.call()) {
            case ALLOCATE -> run.finish("", rules.allocate(state, 0));
            case FREE -> run.finish("", rules.free(state));
            case DELETE -> run.finish("", rules.delete(state));
            case BEGIN_CATCH -> run.finish("", rules.beginCatch(state));
            case END_CATCH -> run.finish("", rules.endCatch(state));
            case THROW -> run.search(rules.throwAllocated(state, typeOf(given.type()), 0));
            case RETHROW -> run.search(rules.rethrow(state));
            case RAISE ->
                run.search(rules.raise(state.without(given.argument()), Thrown.Kind.FOREIGN, rules.unknown(), 0));
            case FORCE ->
                run.search(rules.raise(state.without(given.argument()), Thrown.Kind.FORCED, context.forced, 0));
        }
        return run.results;
    }

    private TypeSet typeOf(int index) {
        return index == RuleCase.NOT_THROWN ? TypeSet.EMPTY : types.get(DriverFrames.TYPES.get(index));
    }

    private RuntimeState stateOf(RuleCase given) {
        RuntimeState state = RuntimeState.PLAIN.withCaught(given.caught()).plusUncaught(given.uncaught());
        for (int id = 0; id < given.objects().size(); id++) {
            RuleCase.Entry entry = given.objects().get(id);
            TypeSet set =
                    switch (entry.kind()) {
                        case NATIVE -> typeOf(entry.type());
                        case FOREIGN -> rules.unknown();
                        case FORCED -> context.forced;
                    };
            state = state.with(new Thrown(id, entry.kind(), set, entry.handlers(), false, 0));
        }
        return given.objects().get(given.argument()).type() == RuleCase.NOT_THROWN
                ? state.withAllocated(List.of(given.argument()))
                : state.withFlights(List.of(new RuntimeState.Flight(given.argument(), 0)));
    }

    private static String describe(RuntimeState state) {
        StringBuilder text =
                new StringBuilder(" uncaught=").append(state.uncaught()).append(" caught=");
        for (int index = state.caught().size() - 1; index >= 0; index--) {
            text.append(state.caught().get(index)).append(',');
        }
        text.append(" handlers=");
        state.objects()
                .forEach(object -> text.append(object.id())
                        .append(':')
                        .append(object.handlers())
                        .append(','));
        return text.append(';').toString();
    }

    /** Follows every move from the innermost frame outwards. A level is a position in the case's frames. */
    private final class Run {
        private final RuleCase given;
        private final Set<String> results = new TreeSet<>();

        Run(RuleCase given) {
            this.given = given;
        }

        private Site callAt(int level) {
            return frames.get(given.frames().get(level)).sites().get(0);
        }

        void finish(String trace, RuntimeState state) {
            results.add(trace + (state.terminated() ? "terminate" : "return") + describe(state));
        }

        void search(RuntimeState state) {
            if (state.terminated()) {
                finish("", state);
                return;
            }
            UnwindOutcome search = Context.offStack(context.allTypes);
            for (int level = 0; level < given.frames().size(); level++) {
                search = search.below(callAt(level));
            }
            for (Move move : context.unwinder.search(state, search)) {
                switch (move.kind()) {
                    case BEGIN -> enter("", given.frames().size() - 1, move.state());
                    case FORBIDDEN -> finish("", rules.forbidden(move.state()));
                    default ->
                        finish("", given.call() == RuleCase.Call.RAISE ? move.state() : rules.unhandled(move.state()));
                }
            }
        }

        private void enter(String trace, int level, RuntimeState state) {
            if (level >= 0) {
                visit(trace, level, callAt(level), state);
            } else {
                results.add(trace + "end-of-stack" + describe(state));
            }
        }

        private void visit(String before, int level, Site site, RuntimeState state) {
            String trace = state.flying().kind() == Thrown.Kind.FORCED ? before + stop(site) : before;
            for (Move move : context.unwinder.visit(site, state)) {
                switch (move.kind()) {
                    case LAND -> land(trace, level, site, move);
                    case LEAVE -> enter(trace, level - 1, move.state());
                    default -> finish(trace, rules.forbidden(move.state()));
                }
            }
        }

        private static String stop(Site site) {
            return "stop ip=" + Long.toHexString(Unwinder.returnAddress(site)) + " region="
                    + Long.toHexString(Unwinder.regionStart(site)) + ";";
        }

        private void land(String before, int level, Site site, Move move) {
            RuntimeState state = move.state();
            String trace = before + "land pad=" + Long.toHexString(Unwinder.pad(site)) + " level=" + level + " object="
                    + state.flying().id() + " selector=" + state.selector() + " lost=0" + describe(state);
            if (state.selector() != 0) {
                results.add(trace);
                return;
            }
            for (int block : site.outcome(Objects.requireNonNull(move.arm())).resumes()) {
                visit(trace, level, site.frame().siteAt(block), state);
            }
        }
    }
}
