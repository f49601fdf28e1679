package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Cancellation;

/**
 * A breadth-first search from many sites at once, from callees to callers. Each type leaves each frame once, by a
 * shortest path.
 */
final class UpwardWalk {
    /** @param leaving those of the types that leave the site's frame here, and have not left it by an earlier step */
    private record Step(Trail trail, TypeSet types, TypeSet leaving) {}

    /**
     * What a visit of a site needs. A call is met once for each type, and most of those visits lead nowhere.
     *
     * @param passed the types that would unwind out of its frame
     * @param matters whether a type that gets no further is of interest there
     */
    private record Stop(Site site, int frame, TypeSet passed, boolean matters, boolean isCallback) {}

    private final FlowView view;
    private final Predicate<Site> watched;
    private final Deque<Step> pending = new ArrayDeque<>();
    private final IdentityHashMap<Frame, Stop[]> callers = new IdentityHashMap<>();
    private final Marks frames = new Marks();
    private final Marks rethrows = new Marks();

    /** @param watched the sites that the visitor must not miss */
    UpwardWalk(FlowView view, Predicate<Site> watched) {
        this.view = view;
        this.watched = watched;
    }

    void startAt(Site site, TypeSet types) {
        if (!types.isEmpty()) {
            go(null, stopAt(site, false), types);
        }
    }

    /** Shows {@code visitor} the types that come out of each watched site, and of some others. */
    void run(BiConsumer<Trail, TypeSet> visitor) {
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            Cancellation.check();
            visitor.accept(step.trail(), step.types());
            if (!step.leaving().isEmpty()) {
                toCallers(step.trail(), step.leaving());
            }
            toRethrows(step.trail(), step.types());
        }
    }

    private void toCallers(Trail trail, TypeSet types) {
        for (Stop caller : callers.computeIfAbsent(trail.site.frame(), this::callersOf)) {
            go(trail, caller, types);
        }
    }

    private void toRethrows(Trail trail, TypeSet types) {
        for (Rethrows.Link link : view.rethrows.from(trail.site)) {
            TypeSet caught = types.intersect(link.types()).intersect(view.emerging(link.rethrow()));
            TypeSet fresh = rethrows.add(link.rethrow().id(), caught);
            if (!fresh.isEmpty()) {
                go(trail, stopAt(link.rethrow(), false), fresh);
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
        return new Stop(
                site, site.frame().id(), view.leaving(site, site.effect().leaves()), matters, isCallback);
    }

    private void go(@Nullable Trail from, Stop to, TypeSet types) {
        TypeSet leaving = frames.add(to.frame(), types.intersect(to.passed()));
        if (to.matters() || !leaving.isEmpty()) {
            pending.add(new Step(new Trail(to.site(), from, to.isCallback()), types, leaving));
        }
    }
}
