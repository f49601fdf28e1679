package org.landfall.exceptions;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Gives every site its dispatch and its fate, once all thrown types are known. */
final class Fates {
    private final TypeTable types;
    private final IdentityHashMap<Unit, Dispatcher> dispatchers = new IdentityHashMap<>();
    private final IdentityHashMap<Dispatch, Fate> withoutPads = new IdentityHashMap<>();
    private final Map<Fate, Fate> shared = new HashMap<>();

    private Fates(TypeTable types) {
        this.types = types;
    }

    static void assign(List<Frame> frames, TypeTable types) {
        Fates fates = new Fates(types);
        frames.forEach(fates::assign);
    }

    private void assign(Frame frame) {
        Dispatcher dispatcher = dispatchers.computeIfAbsent(frame.unit(), unit -> new Dispatcher(unit, types));
        for (Site site : frame.sites) {
            site.dispatch = frame.isJunction() ? dispatcher.passes : dispatcher.at(site);
        }
        for (Site site : frame.sites) {
            site.fate = site.dispatch.arms().isEmpty()
                    ? withoutPads.computeIfAbsent(site.dispatch, key -> fateOf(site))
                    : fateOf(site);
        }
    }

    private Fate fateOf(Site site) {
        TypeSet searchPasses = site.dispatch.passes();
        TypeSet searchStops = site.dispatch.terminates();
        for (Dispatch.Arm arm : site.dispatch.arms()) {
            searchPasses = arm.isCleanup() ? searchPasses.union(arm.types()) : searchPasses;
            searchStops = arm.isCleanup() ? searchStops : searchStops.union(arm.types());
        }
        Tally tally = new Tally();
        tally.follow(site, types.thrown());
        Fate fate = new Fate(searchPasses, searchStops, tally.leaving, tally.caught, tally.terminated);
        return shared.computeIfAbsent(fate, key -> fate);
    }

    private static final class Tally extends Route {
        TypeSet leaving = TypeSet.EMPTY;
        TypeSet caught = TypeSet.EMPTY;
        TypeSet terminated = TypeSet.EMPTY;

        @Override
        TypeSet lands(Site site, Dispatch.Arm arm, TypeSet types, PadOutcome outcome) {
            caught = outcome.handles() && !arm.isCleanup() ? caught.union(types) : caught;
            return types;
        }

        @Override
        void leaves(TypeSet types) {
            leaving = leaving.union(types);
        }

        @Override
        void terminates(Site site, TypeSet types) {
            terminated = terminated.union(types);
        }
    }
}
