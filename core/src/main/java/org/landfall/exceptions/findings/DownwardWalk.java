package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Cancellation;

/**
 * A breadth-first search from many sites at once, from callers to callees. Each type enters each exit once, by a
 * shortest path.
 */
final class DownwardWalk {

    private final FlowView view;
    private final Deque<Step> pending = new ArrayDeque<>();
    private final Marks frames = new Marks();
    private final Marks rethrows = new Marks();

    DownwardWalk(FlowView view) {
        this.view = view;
    }

    void startAt(Site site, TypeSet types) {
        for (int exit : view.exitsOf(site)) {
            TypeSet ending = types.intersect(view.emerging(site, exit));
            if (!ending.isEmpty() && view.summaries.mayHold(exit)) {
                pending.add(new Step(new Trail(site), exit, ending));
            }
        }
    }

    /** Shows {@code visitor} each site that the types can come out of. */
    void run(Consumer<Step> visitor) {
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            Cancellation.check();
            visitor.accept(step);
            Site site = step.trail().site;
            for (Passage passage : view.passages(site)) {
                Frame callee = passage.callee();
                if (callee != null && passage.exit() == step.exit() && view.follows(site, callee)) {
                    TypeSet types = frames.add(passage.below(), step.types().intersect(passage.types()));
                    toCallee(step.trail(), callee, passage.below(), types);
                }
            }
            if (site.kind() == Site.Kind.RETHROW) {
                toGuardedCalls(step.trail(), rethrows.add(site.id(), step.types()));
            }
        }
    }

    private void toGuardedCalls(Trail trail, TypeSet rethrown) {
        for (Rethrows.Link link : view.rethrows.into(trail.site)) {
            for (int exit : view.exitsOf(link.guarded())) {
                TypeSet types = rethrown.intersect(link.types()).intersect(view.emerging(link.guarded(), exit));
                go(trail, link.guarded(), exit, types, false);
            }
        }
    }

    private void toCallee(Trail trail, Frame callee, int exit, TypeSet types) {
        boolean isCallback = FlowView.isGuessedCallback(trail.site, callee);
        for (Site site : types.isEmpty() ? List.<Site>of() : callee.sites()) {
            TypeSet leaving = view.leaving(site, types.intersect(view.emerging(site)));
            go(
                    trail,
                    site,
                    exit,
                    leaving.isEmpty() ? leaving : leaving.intersect(view.emerging(site, exit)),
                    isCallback);
        }
    }

    private void go(Trail from, Site to, int exit, TypeSet types, boolean isCallback) {
        if (!types.isEmpty()) {
            pending.add(new Step(new Trail(to, from, isCallback), exit, types));
        }
    }
}
