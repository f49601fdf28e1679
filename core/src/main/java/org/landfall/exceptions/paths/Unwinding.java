package org.landfall.exceptions.paths;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Route;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.Solution;
import org.landfall.rtti.Type;
import org.landfall.support.Worklist;

/** Every pad that one type can enter on its way up from one site, and every site where it ends the program. */
public final class Unwinding {
    /** The exception enters the pad of {@code site}. */
    public record Landing(Site site, PersonalityResult.Arm arm, boolean terminates) {}

    private final Solution solution;
    private final TypeSet type;
    private final List<Landing> landings = new ArrayList<>();
    private final Set<Site> terminations = new LinkedHashSet<>();
    private final BitSet left = new BitSet();
    private final Set<Landing> afterResumes = new HashSet<>();
    private final Worklist<Site> sites = new Worklist<>();

    public Unwinding(Solution solution, Site origin, Type thrown) {
        this.solution = solution;
        this.type = TypeSet.of(thrown.id());
        sites.add(origin);
        sites.drain(site -> new Walk(site).follow(site, type));
    }

    /** In no particular order, without repeats. */
    public List<Landing> landings() {
        return landings;
    }

    public Set<Site> terminations() {
        return terminations;
    }

    private final class Walk extends Route {
        private final Site start;

        Walk(Site start) {
            this.start = start;
        }

        /** When the search finds no handler, the runtime ends the program before any cleanup has run. */
        @Override
        protected TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet types, PadOutcome outcome) {
            if (site == start
                    && arm.isCleanup()
                    && !solution.outcomes().above(site.frame()).found().containsAll(type)) {
                return TypeSet.EMPTY;
            }
            Landing landing = new Landing(site, arm, outcome.terminates());
            if (site.kind() != Site.Kind.RESUME || afterResumes.add(landing)) {
                landings.add(landing);
            }
            return types;
        }

        @Override
        protected void leaves(TypeSet types) {
            Frame frame = start.frame();
            if (!left.get(frame.id())) {
                left.set(frame.id());
                for (Site caller : frame.callers()) {
                    if (solution.summaries().follows(caller, frame)) {
                        sites.add(caller);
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
