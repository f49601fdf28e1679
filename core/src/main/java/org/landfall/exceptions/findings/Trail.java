package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Site;

/** The path that a search took to a site, as a linked list. Trails share their prefixes. */
final class Trail {
    final Site site;
    /** The first and the latest site that is an instruction, and not a junction. */
    final @Nullable Site firstCall;

    final @Nullable Site lastCall;
    final Site start;
    /** Whether an import on the way has to call a function that it is not known to call. */
    final boolean needsCallback;

    private final @Nullable Trail previous;

    Trail(Site site) {
        this(site, null, false);
    }

    Trail(Site site, @Nullable Trail previous, boolean isCallback) {
        this.site = site;
        this.previous = previous;
        Site call = site.frame().isJunction() ? null : site;
        start = previous == null ? site : previous.start;
        firstCall = previous == null || previous.firstCall == null ? call : previous.firstCall;
        lastCall = previous == null || call != null ? call : previous.lastCall;
        needsCallback = isCallback || (previous != null && previous.needsCallback);
    }

    /** This trail, and then {@code upward} in reverse, which ends at the same site. */
    Trail downTo(Trail upward) {
        Trail joined = this;
        for (Trail step = upward.previous; step != null; step = step.previous) {
            joined = new Trail(step.site, joined, upward.needsCallback);
        }
        return joined;
    }

    /** The instructions, from the latest back to the first. */
    List<Site> calls() {
        List<Site> calls = new ArrayList<>();
        for (Trail step = this; step != null; step = step.previous) {
            if (!step.site.frame().isJunction()) {
                calls.add(step.site);
            }
        }
        return calls;
    }
}
