package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.image.Symbol;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.unwind.LandingPadClause;

/** Finds the sites where an exception that comes out ends the program. */
public final class Sinks {
    record Sink(Cause cause, Site site, TypeSet types) {}

    private final FlowView view;
    private final Summaries possible;
    private final TypeSet forced;
    private final boolean replacesUnexpected;
    private final List<Sink> sinks = new ArrayList<>();

    private Sinks(ExceptionFlow flow, FlowView view, boolean replacesUnexpected) {
        this.view = view;
        this.replacesUnexpected = replacesUnexpected;
        possible = flow.possible().summaries();
        forced = flow.types().forced;
    }

    static List<Sink> of(ExceptionFlow flow, List<Frame> frames, FlowView view) {
        boolean replacesUnexpected = frames.get(0).module().models().anyHas(Role.SET_UNEXPECTED);
        Sinks finder = new Sinks(flow, view, replacesUnexpected);
        frames.forEach(finder::search);
        return finder.sinks;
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

    private void search(Frame frame) {
        List<Cause> exits = new ArrayList<>(0);
        for (Root root : frame.roots()) {
            Cause cause = exitOf(frame, root);
            if (cause != null) {
                exits.add(cause);
            }
        }
        for (Site site : frame.sites()) {
            TypeSet types = view.emerging(site);
            if (types.isEmpty()) {
                continue;
            }
            for (Cause cause : exits) {
                // A thread that exits or is cancelled is meant to unwind its whole stack.
                add(cause, site, view.leaving(site, types).without(forced));
            }
            if (site.lacksCallFrame() && mayRun(frame)) {
                add(Cause.NO_CALL_FRAME, site, types.without(forced));
            } else if (!site.effect().terminated().isEmpty() && mayRun(frame)) {
                addTermination(site, types.intersect(site.effect().terminated()));
            }
        }
    }

    private @Nullable Cause exitOf(Frame frame, Root root) {
        if (frame.isJunction() && view.reach != Reach.ANY && (root != Root.THREAD || view.reach == Reach.EXACT)) {
            return null;
        }
        return switch (root) {
            case MAIN -> Cause.LEAVES_MAIN;
            case ENTRY_POINT -> frame.module().program().main() == 0 ? Cause.LEAVES_MAIN : null;
            case THREAD -> Cause.LEAVES_THREAD;
            case INITIALISER -> Cause.LEAVES_INITIALISER;
            case AT_EXIT -> Cause.LEAVES_EXIT_HANDLER;
            case SIGNAL -> Cause.LEAVES_SIGNAL_HANDLER;
            case EXPORT -> cExportOf(frame).isPresent() ? Cause.LEAVES_C_EXPORT : null;
            default -> null;
        };
    }

    /** A function that nothing calls is most often the spare copy of one that was inlined. */
    private boolean mayRun(Frame frame) {
        return view.reach.tier() == Tier.BOUNDED || !frame.roots().contains(Root.UNCALLED);
    }

    private void addTermination(Site site, TypeSet terminated) {
        if ((view.reach == Reach.LIKELY || view.reach == Reach.BOUNDED) && mayBeKnownNotToThrow(site)) {
            return;
        }
        boolean exact = view.reach == Reach.EXACT;
        TypeSet types = exact
                ? terminated.without(site.effect().caught().union(site.effect().leaves()))
                : terminated;
        if (possible.isInCleanup(site)) {
            add(Cause.DURING_UNWINDING, site, types);
            return;
        }
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            if (arm.clause() instanceof LandingPadClause.Specification) {
                add(
                        Cause.SPECIFICATION,
                        site,
                        exact && replacesUnexpected ? TypeSet.EMPTY : types.intersect(arm.types()));
                types = types.without(arm.types());
            }
        }
        add(Cause.NOEXCEPT, site, types);
    }

    private void add(Cause cause, Site site, TypeSet types) {
        if (!types.isEmpty()) {
            sinks.add(new Sink(cause, site, types));
        }
    }
}
