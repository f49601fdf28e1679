package org.landfall.exceptions.link;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.abi.Dispatcher;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.FrameEffect;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Route;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;

/** Gives every site its {@link PersonalityResult} and {@link FrameEffect}, once all thrown types are known. */
public final class FrameEffects {
    private final TypeTable types;
    private final CxxRuntime runtime;

    /** The program, if libc++abi surely reads its tables. */
    private final @Nullable LoadedModule underLibcxxabi;

    private final IdentityHashMap<LoadedModule, Dispatcher> dispatchers = new IdentityHashMap<>();
    private final IdentityHashMap<PersonalityResult, FrameEffect> withoutPads = new IdentityHashMap<>();
    private final Map<FrameEffect, FrameEffect> shared = new HashMap<>();

    private FrameEffects(TypeTable types, LoadedModule program) {
        this.types = types;
        runtime = program.cxxRuntime();
        underLibcxxabi =
                runtime == CxxRuntime.LIBCXXABI && CxxRuntime.isSurelyLibcxxabi(program.image()) ? program : null;
    }

    public static Graph assign(Graph graph) {
        graph.frames.forEach(new FrameEffects(graph.types, graph.modules.get(0))::assign);
        return graph;
    }

    private void assign(Frame frame) {
        Dispatcher dispatcher = dispatchers.computeIfAbsent(frame.module(), module -> new Dispatcher(module, types));
        for (Site site : frame.sites()) {
            boolean hasFrame = !frame.isJunction() && !site.isTailCall();
            site.setDecision(
                    hasFrame ? dispatcher.at(frame.function(), site.address(), site.row()) : dispatcher.passes);
        }
        for (Site site : frame.sites()) {
            boolean lands = !site.decision().arms().isEmpty();
            site.setEffect(
                    lands ? effectOf(site) : withoutPads.computeIfAbsent(site.decision(), key -> effectOf(site)));
        }
    }

    private FrameEffect effectOf(Site site) {
        TypeSet searchPasses = site.decision().passes();
        TypeSet unlisted = site.decision().terminates();
        // At a call that the table does not list, libstdc++ unwinds before it terminates, and libc++abi does not.
        // A forced unwind has no search, and a call that may also pass may have had a record that was lost.
        TypeSet searchAborts = runtime == CxxRuntime.LIBCXXABI ? unlisted : TypeSet.EMPTY;
        boolean neverUnwinds = site.frame().module() == underLibcxxabi && searchPasses.isEmpty();
        TypeSet searchStops = neverUnwinds ? unlisted.intersect(types.forced) : unlisted;
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            searchPasses = arm.isCleanup() ? searchPasses.union(arm.types()) : searchPasses;
            searchStops = arm.isCleanup() ? searchStops : searchStops.union(arm.types());
        }
        Tally tally = new Tally();
        tally.follow(site, types.thrown());
        FrameEffect effect =
                new FrameEffect(searchPasses, searchStops, searchAborts, tally.leaving, tally.caught, tally.terminated);
        return shared.computeIfAbsent(effect, key -> effect);
    }

    private static final class Tally extends Route {
        TypeSet leaving = TypeSet.EMPTY;
        TypeSet caught = TypeSet.EMPTY;
        TypeSet terminated = TypeSet.EMPTY;

        @Override
        protected TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet types, PadOutcome outcome) {
            caught = outcome.handles() && !arm.isCleanup() ? caught.union(types) : caught;
            return types;
        }

        @Override
        protected void leaves(TypeSet types) {
            leaving = leaving.union(types);
        }

        @Override
        protected void terminates(Site site, TypeSet types) {
            terminated = terminated.union(types);
        }
    }
}
