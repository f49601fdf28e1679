package org.landfall.exceptions.findings;

import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.LibraryCode;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.FrameEffect;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.support.Worklist;

/** The exception flow over the call edges that one {@link Reach} follows. */
final class FlowView {
    final Reach reach;
    final Summaries summaries;
    final Rethrows rethrows;
    final LibraryCode library;
    private final IdentityHashMap<Site, List<Passage>> passages = new IdentityHashMap<>();

    FlowView(ExceptionFlow flow, Reach reach, Rethrows rethrows, LibraryCode library) {
        this.library = library;
        this.reach = reach;
        this.rethrows = rethrows;
        summaries = flow.strict(reach.tier()).summaries();
    }

    /** The frames that the program's own code leads to. Most of a library is there only because a pointer might. */
    Set<Frame> reachedFrom(List<Frame> own) {
        return new HashSet<>(Worklist.reach(
                own,
                (frame, next) -> frame.sites()
                        .forEach(site -> Stream.of(site.callees(reach == Reach.EXACT ? Tier.LIKELY : reach.tier()))
                                .forEach(next))));
    }

    /** A resume counts for nothing: the effect of the call that was interrupted includes what follows it. */
    TypeSet emerging(Site site) {
        return site.kind() != Site.Kind.RESUME && summaries.isLive(site) ? summaries.emerging(site) : TypeSet.EMPTY;
    }

    List<Passage> passages(Site site) {
        return emerging(site).isEmpty() ? List.of() : passages.computeIfAbsent(site, summaries::passages);
    }

    /** The types that come out of the site and head for one exit. */
    TypeSet emerging(Site site, int exit) {
        if (!summaries.decidesConditions()) {
            return emerging(site);
        }
        TypeSet types = TypeSet.EMPTY;
        for (Passage passage : passages(site)) {
            types = passage.exit() == exit ? types.union(passage.types()) : types;
        }
        return types;
    }

    int[] exitsOf(Site site) {
        return passages(site).stream().mapToInt(Passage::exit).distinct().toArray();
    }

    /** The types that start in a passage. A rethrow starts those that no call of its own frame supplies. */
    TypeSet starting(Site site, Passage passage) {
        TypeSet types = passage.callee() == null ? passage.types() : TypeSet.EMPTY;
        for (Rethrows.Link link : rethrows.into(site)) {
            types = types.without(link.types().intersect(emerging(link.guarded())));
        }
        return types;
    }

    /** Whether the passage starts an exception with a guard in the standard library's code. */
    boolean startsInLibrary(Site site, Passage passage) {
        return passage.callee() == null && passage.exit() != site.frame().id() && library.holds(site.frame());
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

    /** A signal can arrive nearly anywhere, so no one place where it does is likely. */
    boolean follows(Site site, Frame callee) {
        return switch (reach) {
            case EXACT -> site.surelyCalls(callee);
            case LIKELY -> !isGuessedCallback(site, callee) && !callee.interrupts();
            case BOUNDED -> !isGuessedCallback(site, callee);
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
