package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Cancellation;

/**
 * A breadth-first search from many sites at once, from callers to callees. Each type enters each frame once, by a
 * shortest path.
 */
final class DownwardWalk {
    private record Step(Trail trail, TypeSet types) {}

    private final FlowView view;
    private final Deque<Step> pending = new ArrayDeque<>();
    private final Marks frames = new Marks();
    private final Marks rethrows = new Marks();

    DownwardWalk(FlowView view) {
        this.view = view;
    }

    void startAt(Site site, TypeSet types) {
        if (!types.isEmpty()) {
            pending.add(new Step(new Trail(site), types));
        }
    }

    /** Shows {@code visitor} each site that the types can come out of. */
    void run(BiConsumer<Trail, TypeSet> visitor) {
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            Cancellation.check();
            visitor.accept(step.trail(), step.types());
            Site site = step.trail().site;
            for (Frame callee : site.callees(view.reach.tier())) {
                if (view.follows(site, callee)) {
                    toCallee(step.trail(), callee, frames.add(callee.id(), step.types()));
                }
            }
            if (site.kind() == Site.Kind.RETHROW) {
                toGuardedCalls(step.trail(), rethrows.add(site.id(), step.types()));
            }
        }
    }

    private void toGuardedCalls(Trail trail, TypeSet rethrown) {
        for (Rethrows.Link link : view.rethrows.into(trail.site)) {
            TypeSet types = rethrown.intersect(link.types()).intersect(view.emerging(link.guarded()));
            go(trail, link.guarded(), types, false);
        }
    }

    private void toCallee(Trail trail, Frame callee, TypeSet types) {
        if (!types.overlaps(view.summaries.leaving(callee))) {
            return;
        }
        boolean isCallback = FlowView.isGuessedCallback(trail.site, callee);
        for (Site site : callee.sites()) {
            go(trail, site, view.leaving(site, types.intersect(view.emerging(site))), isCallback);
        }
    }

    private void go(Trail from, Site to, TypeSet types, boolean isCallback) {
        if (!types.isEmpty()) {
            pending.add(new Step(new Trail(to, from, isCallback), types));
        }
    }
}
