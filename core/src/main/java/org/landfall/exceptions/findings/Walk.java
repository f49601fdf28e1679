package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;
import org.landfall.exceptions.Frame;
import org.landfall.exceptions.Site;
import org.landfall.exceptions.TypeSet;
import org.landfall.ir.Cancellation;

/** A breadth-first walk from many sites at once. Each type enters each frame once, by a shortest way. */
final class Walk {
    private record Step(Trail trail, TypeSet types) {}

    private final View view;
    private final Deque<Step> pending = new ArrayDeque<>();
    private final Marks<Frame> frames = new Marks<>();
    private final Marks<Site> rethrows = new Marks<>();

    Walk(View view) {
        this.view = view;
    }

    void startAt(Site site, TypeSet types) {
        if (!types.isEmpty()) {
            pending.add(new Step(new Trail(site), types));
        }
    }

    /** Goes the way of the exceptions, and shows {@code visitor} each site that they come out of. */
    void up(BiConsumer<Trail, TypeSet> visitor) {
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            Cancellation.check();
            visitor.accept(step.trail(), step.types());
            Site site = step.trail().site;
            toCallers(step.trail(), frames.add(site.frame(), view.leaving(site, step.types())));
            for (Rethrows.Link link : view.rethrows.from(site)) {
                TypeSet types = step.types().intersect(link.types()).intersect(view.emerging(link.rethrow()));
                go(step.trail(), link.rethrow(), rethrows.add(link.rethrow(), types), false);
            }
        }
    }

    /** Goes against it. */
    void down(BiConsumer<Trail, TypeSet> visitor) {
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            Cancellation.check();
            visitor.accept(step.trail(), step.types());
            Site site = step.trail().site;
            for (Frame callee : site.callees()) {
                if (view.follows(site, callee)) {
                    toCallee(step.trail(), callee, frames.add(callee, step.types()));
                }
            }
            TypeSet rethrown = site.kind() == Site.Kind.RETHROW ? rethrows.add(site, step.types()) : TypeSet.EMPTY;
            for (Rethrows.Link link : view.rethrows.into(site)) {
                TypeSet types = rethrown.intersect(link.types()).intersect(view.emerging(link.guarded()));
                go(step.trail(), link.guarded(), types, false);
            }
        }
    }

    private void toCallers(Trail trail, TypeSet types) {
        if (types.isEmpty()) {
            return;
        }
        Frame frame = trail.site.frame();
        for (Site caller : frame.callers()) {
            if (view.follows(caller, frame) && view.summaries.isLive(caller)) {
                go(trail, caller, types, View.isGuessedCallback(caller, frame));
            }
        }
    }

    private void toCallee(Trail trail, Frame callee, TypeSet types) {
        if (types.isEmpty() || types.intersect(view.summaries.leaving(callee)).isEmpty()) {
            return;
        }
        boolean isCallback = View.isGuessedCallback(trail.site, callee);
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
