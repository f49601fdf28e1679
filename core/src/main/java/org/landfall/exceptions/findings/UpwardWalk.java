package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Cancellation;

/**
 * A breadth-first search from many sites at once, from callees to callers. Each type leaves by each exit once, by a
 * shortest path.
 */
final class UpwardWalk {
    /** @param leaving those of the types that leave the site's frame here, and have not left it by an earlier step */
    private record Visit(Step step, TypeSet leaving) {}

    /**
     * What a visit of a site needs. A call is met once for each type, and most of those visits lead nowhere.
     *
     * @param passed the types that would unwind out of its frame
     * @param matters whether a type that gets no further is of interest there
     */
    private record Stop(Site site, TypeSet passed, boolean matters, boolean isCallback) {}

    private final FlowView view;
    private final Predicate<Site> watched;
    private final boolean endsAtWatched;
    private final Deque<Visit> pending = new ArrayDeque<>();
    private final IdentityHashMap<Frame, Stop[]> callers = new IdentityHashMap<>();
    private final Marks frames = new Marks();
    private final Marks rethrows = new Marks();

    /** @param watched the sites that the visitor must not miss */
    UpwardWalk(FlowView view, Predicate<Site> watched, boolean endsAtWatched) {
        this.view = view;
        this.watched = watched;
        this.endsAtWatched = endsAtWatched;
    }

    void startAt(Site site, Passage passage) {
        TypeSet types = view.starting(site, passage);
        if (!types.isEmpty()) {
            go(null, stopAt(site, false), passage.exit(), types);
        }
    }

    /** Shows {@code visitor} the types that come out of each watched site, and of some others. */
    void run(Consumer<Step> visitor) {
        for (Visit visit = pending.poll(); visit != null; visit = pending.poll()) {
            Cancellation.check();
            Step step = visit.step();
            visitor.accept(step);
            if (!endsAtWatched || !watched.test(step.trail().site)) {
                toCallers(step, visit.leaving());
                toRethrows(step.trail(), step.types());
            }
        }
    }

    private void toCallers(Step step, TypeSet types) {
        if (types.isEmpty()) {
            return;
        }
        for (Stop caller : callers.computeIfAbsent(step.trail().site.frame(), this::callersOf)) {
            int exit = view.summaries.cross(caller.site(), step.exit());
            if (exit != Passage.NONE) {
                go(step.trail(), caller, exit, types);
            }
        }
    }

    private void toRethrows(Trail trail, TypeSet types) {
        for (Rethrows.Link link : view.rethrows.from(trail.site)) {
            for (Passage passage : view.passages(link.rethrow())) {
                TypeSet caught = types.intersect(link.types()).intersect(passage.types());
                TypeSet fresh = rethrows.add(link.rethrow().id(), caught);
                if (!fresh.isEmpty()) {
                    go(trail, stopAt(link.rethrow(), false), passage.exit(), fresh);
                }
            }
        }
    }

    private Stop[] callersOf(Frame frame) {
        return frame.callers(view.reach.tier()).stream()
                .filter(caller -> view.follows(caller, frame) && view.summaries.isLive(caller))
                .map(caller -> stopAt(caller, FlowView.isGuessedCallback(caller, frame)))
                .toArray(Stop[]::new);
    }

    private Stop stopAt(Site site, boolean isCallback) {
        boolean matters = watched.test(site) || !view.rethrows.from(site).isEmpty();
        return new Stop(site, view.leaving(site, site.effect().leaves()), matters, isCallback);
    }

    private void go(@Nullable Trail from, Stop to, int exit, TypeSet types) {
        TypeSet leaving = frames.add(exit, types.intersect(to.passed()));
        if (to.matters() || !leaving.isEmpty()) {
            pending.add(new Visit(new Step(new Trail(to.site(), from, to.isCallback()), exit, types), leaving));
        }
    }
}
