package org.landfall.exceptions.paths;

import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Route;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.Solution;
import org.landfall.rtti.Type;
import org.landfall.support.Worklist;

/** Every pad that one type can enter on its way up from one site, and every site where it ends the program. */
public final class Unwinding {
    /** The exception enters the pad of {@code site}. */
    public record Landing(Site site, PersonalityResult.Arm arm, boolean terminates) {}

    /** @param callee the frame that the exception comes from, where that decides which callers it goes on to */
    private record Arrival(Site site, int exit, @Nullable Frame callee) {}

    private final Solution solution;
    private final TypeSet type;
    private final Tier tier;
    private final Set<Landing> landings = new LinkedHashSet<>();
    private final Set<Site> terminations = new LinkedHashSet<>();
    private final BitSet left = new BitSet();
    private final Worklist<Arrival> sites = new Worklist<>();

    public Unwinding(Solution solution, Site origin, Type thrown) {
        this.solution = solution;
        this.type = TypeSet.of(thrown.id());
        tier = solution.summaries().tier();
        for (int exit : solution.summaries().exitsFrom(origin, thrown)) {
            sites.add(new Arrival(origin, exit, null));
        }
        sites.drain(arrival -> new Walk(arrival).follow(arrival.site(), type));
    }

    /** In no particular order, without repeats. */
    public Set<Landing> landings() {
        return landings;
    }

    public Set<Site> terminations() {
        return terminations;
    }

    private final class Walk extends Route {
        private final Site start;
        private final int exit;

        private final @Nullable Frame callee;

        Walk(Arrival arrival) {
            start = arrival.site();
            exit = arrival.exit();
            callee = arrival.callee();
        }

        /** When the search finds no handler, the runtime ends the program before any cleanup has run. */
        @Override
        protected TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet types, PadOutcome outcome) {
            if (site == start
                    && arm.isCleanup()
                    && !solution.outcomes().above(site.frame()).found().containsAll(type)) {
                return TypeSet.EMPTY;
            }
            landings.add(new Landing(site, arm, outcome.terminates()));
            return types;
        }

        @Override
        protected void leaves(TypeSet types) {
            Frame frame = start.frame();
            if (!left.get(exit)) {
                left.set(exit, callee == null);
                for (Site caller : frame.callers(tier)) {
                    int above = solution.summaries().cross(caller, exit);
                    if (above != Passage.NONE
                            && solution.summaries().follows(caller, frame)
                            && (callee == null || start.callsFor(caller, callee))) {
                        sites.add(new Arrival(caller, above, caller.dependsOnCaller(tier) ? frame : null));
                    }
                }
            }
        }

        @Override
        protected void terminates(Site site, TypeSet types) {
            terminations.add(site);
        }
    }
}
