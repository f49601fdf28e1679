package org.landfall.exceptions.findings;

import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.FrameEffect;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.solve.Summaries;

/** The exception flow over the call edges that one {@link Reach} follows. */
final class FlowView {
    final Reach reach;
    final Summaries summaries;
    final Rethrows rethrows;

    FlowView(ExceptionFlow flow, Reach reach, Rethrows rethrows) {
        this.reach = reach;
        this.rethrows = rethrows;
        summaries = flow.solution(reach.tier()).summaries();
    }

    /** A resume counts for nothing: the effect of the call that was interrupted includes what follows it. */
    TypeSet emerging(Site site) {
        return site.kind() != Site.Kind.RESUME && summaries.isLive(site) ? summaries.emerging(site) : TypeSet.EMPTY;
    }

    /** The types that start at the site. A rethrow starts those that no call of its own frame supplies. */
    TypeSet starting(Site site) {
        return switch (site.kind()) {
            case THROW, RETHROW_POINTER -> emerging(site);
            case RETHROW -> {
                TypeSet types = emerging(site);
                for (Rethrows.Link link : rethrows.into(site)) {
                    types = types.without(link.types().intersect(emerging(link.guarded())));
                }
                yield types;
            }
            default -> site.own().isEmpty() ? TypeSet.EMPTY : site.own().intersect(emerging(site));
        };
    }

    /** Those of {@code types} that unwind out of the site's frame. */
    TypeSet leaving(Site site, TypeSet types) {
        FrameEffect effect = site.effect();
        TypeSet leaving = types.intersect(effect.leaves());
        if (leaving.isEmpty() || site.lacksCallFrame()) {
            return TypeSet.EMPTY;
        }
        // A type whose bases are in another file is both caught and passed on, so neither is certain.
        return reach == Reach.EXACT ? leaving.without(effect.caught()) : leaving;
    }

    boolean follows(Site site, Frame callee) {
        return switch (reach) {
            case EXACT -> site.surelyCalls(callee);
            case LIKELY, BOUNDED -> !isGuessedCallback(site, callee);
            case ANY -> true;
        };
    }

    static boolean isGuessedCallback(Site site, Frame callee) {
        return site.kind() == Site.Kind.EXTERNAL
                && callee.isJunction()
                && !callee.isInstalled()
                && !callee.isOnlyLikely();
    }
}
