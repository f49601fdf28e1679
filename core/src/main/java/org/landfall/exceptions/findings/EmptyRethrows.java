package org.landfall.exceptions.findings;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;

/** Finds how a {@code throw;} can run while no handler is open. */
final class EmptyRethrows {
    private static final Set<Root> FRESH_STACKS =
            EnumSet.of(Root.MAIN, Root.THREAD, Root.INITIALISER, Root.AT_EXIT, Root.ENTRY_POINT);

    private EmptyRethrows() {}

    /** A shortest way from {@code rethrow} up to the start of a stack, with no handler open on it. */
    static @Nullable Trail wayFrom(Site rethrow, FlowView view) {
        if (!isBare(rethrow, view)) {
            return null;
        }
        Set<Frame> seen = new HashSet<>(List.of(rethrow.frame()));
        Deque<Trail> pending = new ArrayDeque<>(List.of(new Trail(rethrow)));
        for (Trail trail = pending.poll(); trail != null; trail = pending.poll()) {
            Frame frame = trail.site.frame();
            if (startsStack(frame, view)) {
                return trail;
            }
            for (Site caller : frame.callers(view.reach.tier())) {
                if (view.follows(caller, frame) && isBare(caller, view) && seen.add(caller.frame())) {
                    pending.add(new Trail(caller, trail, FlowView.isGuessedCallback(caller, frame)));
                }
            }
        }
        return null;
    }

    private static boolean startsStack(Frame frame, FlowView view) {
        return (!frame.isJunction() || view.reach == Reach.ANY)
                && frame.roots().stream().anyMatch(FRESH_STACKS::contains);
    }

    private static boolean isBare(Site site, FlowView view) {
        return view.summaries.isLive(site) && view.summaries.mayHaveNothingCaught(site);
    }
}
