package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.image.Symbol;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.unwind.LandingPadClause;

/** Finds the sites where an exception that comes out ends the program. */
public final class Sinks {
    record Sink(Cause cause, Site site, TypeSet types) {}

    private final ExceptionFlow flow;
    private final List<Frame> frames;
    private final Summaries possible;
    private final TypeSet forced;
    private final boolean replacesUnexpected;
    private final HandlerEnds handlers = new HandlerEnds();
    private final JoinableThreads threads = new JoinableThreads();
    private final Set<LoadedModule> withOwnUnwinder;

    Sinks(ExceptionFlow flow, List<Frame> frames) {
        this.flow = flow;
        this.frames = frames;
        possible = flow.possible().summaries();
        forced = flow.types().forced;
        replacesUnexpected = flow.modules().get(0).models().anyHas(Role.SET_UNEXPECTED);
        withOwnUnwinder =
                flow.modules().stream().skip(1).filter(Sinks::hidesUnwinder).collect(Collectors.toSet());
    }

    List<Sink> in(FlowView view) {
        List<Sink> sinks = new ArrayList<>();
        List<Frame> own = flow.frames(flow.modules().get(0)).stream()
                .filter(frame -> !view.library.isRuntime(frame))
                .toList();
        Set<Frame> reached = view.reachedFrom(own);
        frames.stream()
                .filter(frame -> reached.contains(frame) || !frame.roots().isEmpty())
                .forEach(frame -> search(view, frame, sinks));
        sinks.removeIf(sink -> sink.types().isEmpty());
        return sinks;
    }

    /** A library that links the C++ runtime and the unwinder in, and keeps both to itself. */
    private static boolean hidesUnwinder(LoadedModule module) {
        return !module.isRuntimeLibrary
                && module.models().withRole(Role.RAISE).stream().anyMatch(module.image()::isCode)
                && module.image().symbols().all().stream()
                        .noneMatch(symbol -> symbol.exported() && symbol.name().equals("__gxx_personality_v0"));
    }

    /** The name with C linkage under which a library exports the frame's function. */
    public static Optional<String> cExportOf(Frame frame) {
        return frame.module().image().symbols().at(frame.function().entry()).stream()
                .filter(symbol -> symbol.exported() && !FunctionModels.isMangled(symbol.name()))
                .map(Symbol::name)
                .sorted()
                .findFirst();
    }

    /**
     * GCC leaves a call out of the table both when it must not throw and when it cannot. Only a table without any row
     * tells the two apart: the function would have none, unless something in it can throw and must not.
     */
    static boolean mayBeKnownNotToThrow(Site site) {
        if (site.row() != null || site.frame().isJunction()) {
            return false;
        }
        return site.frame().function().parts().stream()
                .anyMatch(part -> part.hasDamagedHandlers() || !part.callSites().isEmpty());
    }

    private void search(FlowView view, Frame frame, List<Sink> sinks) {
        List<Cause> exits = frame.roots().stream()
                .map(root -> exitOf(view, frame, root))
                .filter(Objects::nonNull)
                .toList();
        for (Site site : frame.sites()) {
            TypeSet types = view.emerging(site);
            if (types.isEmpty()) {
                continue;
            }
            for (Cause cause : exits) {
                // A thread that exits or is cancelled is meant to unwind its whole stack.
                sinks.add(new Sink(cause, site, view.leaving(site, types).without(forced)));
            }
            if (!frame.isJunction() && mayRun(view, frame)) {
                addInFrame(view, site, types, sinks);
            }
        }
    }

    private void addInFrame(FlowView view, Site site, TypeSet types, List<Sink> sinks) {
        if (site.lacksCallFrame()) {
            sinks.add(new Sink(Cause.NO_CALL_FRAME, site, types.without(forced)));
            return;
        } else if (!site.effect().terminated().isEmpty()) {
            addTermination(view, site, types.intersect(site.effect().terminated()), sinks);
        }
        if (callsOtherUnwinder(site)) {
            sinks.add(new Sink(
                    Cause.TWO_UNWINDERS, site, types.intersect(unwoundAt(site)).without(forced)));
        }
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            if (types.overlaps(arm.types()) && !site.outcome(arm).terminates()) {
                addInPad(view, site, arm, types.intersect(arm.types()), sinks);
            }
        }
    }

    private TypeSet unwoundAt(Site site) {
        return flow.possible().outcomes().at(site).found();
    }

    private boolean callsOtherUnwinder(Site site) {
        return !withOwnUnwinder.isEmpty()
                && Stream.of(site.callees())
                        .anyMatch(callee -> !callee.isJunction()
                                && callee.module() != site.frame().module()
                                && withOwnUnwinder.contains(callee.module()));
    }

    private void addInPad(FlowView view, Site site, PersonalityResult.Arm arm, TypeSet types, List<Sink> sinks) {
        PadOutcome outcome = site.outcome(arm);
        if (threads.destroysOne(site, outcome)) {
            sinks.add(new Sink(Cause.JOINABLE_THREAD, site, types.intersect(unwoundAt(site))));
        } else if (arm.isCleanup() || view.library.isRuntime(site.frame())) {
            return;
        } else if (handlers.aborts(site.frame(), outcome)) {
            sinks.add(new Sink(Cause.HANDLER_TERMINATES, site, types));
        } else if (types.overlaps(forced) && HandlerEnds.mayComplete(site.frame(), outcome)) {
            sinks.add(new Sink(Cause.SWALLOWED_CANCELLATION, site, forced));
        }
    }

    private static @Nullable Cause exitOf(FlowView view, Frame frame, Root root) {
        if (frame.isJunction() && view.reach != Reach.ANY && (root != Root.THREAD || view.reach == Reach.EXACT)) {
            return null;
        }
        return switch (root) {
            case MAIN -> Cause.LEAVES_MAIN;
            case ENTRY_POINT -> frame.module().program().main() == 0 ? Cause.LEAVES_MAIN : null;
            case THREAD -> frame.isDoubtfulThread() && view.reach.tier() != Tier.BOUNDED ? null : Cause.LEAVES_THREAD;
            case INITIALISER -> Cause.LEAVES_INITIALISER;
            case AT_EXIT -> Cause.LEAVES_EXIT_HANDLER;
            case SIGNAL -> Cause.LEAVES_SIGNAL_HANDLER;
            case EXPORT -> cExportOf(frame).isPresent() ? Cause.LEAVES_C_EXPORT : null;
            default -> null;
        };
    }

    /** A function that nothing calls is most often the spare copy of one that was inlined. */
    private static boolean mayRun(FlowView view, Frame frame) {
        return view.reach.tier() == Tier.BOUNDED || !frame.roots().contains(Root.UNCALLED);
    }

    private void addTermination(FlowView view, Site site, TypeSet terminated, List<Sink> sinks) {
        if ((view.reach == Reach.LIKELY || view.reach == Reach.BOUNDED) && mayBeKnownNotToThrow(site)) {
            return;
        }
        boolean exact = view.reach == Reach.EXACT;
        TypeSet types = exact
                ? terminated.without(site.effect().caught().union(site.effect().leaves()))
                : terminated;
        if (possible.isInCleanup(site)) {
            sinks.add(new Sink(Cause.DURING_UNWINDING, site, types));
            return;
        }
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            if (arm.clause() instanceof LandingPadClause.Specification) {
                TypeSet refused = exact && replacesUnexpected ? TypeSet.EMPTY : types.intersect(arm.types());
                sinks.add(new Sink(Cause.SPECIFICATION, site, refused));
                types = types.without(arm.types());
            }
        }
        sinks.add(new Sink(Cause.NOEXCEPT, site, types));
    }
}
