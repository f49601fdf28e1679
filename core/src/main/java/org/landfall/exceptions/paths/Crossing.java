package org.landfall.exceptions.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Route;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.Solution;

/** One step of an {@link Unwinding}, for all types at once: what happens between a site and the end of its frame. */
public final class Crossing extends Route {
    /** The types enter the pad of {@code site} with {@code arm}, or without an arm end the program there. */
    public record Event(Site site, PersonalityResult.@Nullable Arm arm, TypeSet types) {}

    private final Solution solution;
    private final Site start;
    private final List<Event> events = new ArrayList<>(0);
    private TypeSet leaving = TypeSet.EMPTY;

    public Crossing(Solution solution, Site start, TypeSet thrown) {
        this.solution = solution;
        this.start = start;
        follow(start, thrown);
    }

    /** In the order in which they happen. */
    public List<Event> events() {
        return events;
    }

    /** The types that go on to the frame's callers. */
    public TypeSet leaving() {
        return leaving;
    }

    /** The callees whose exceptions arrive at the site. */
    public List<Frame> callees() {
        return Stream.of(start.callees(solution.summaries().tier()))
                .filter(callee -> solution.summaries().follows(start, callee))
                .toList();
    }

    public boolean lacksCallFrame() {
        return solution.outcomes().lacksCallFrame(start);
    }

    @Override
    protected TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet types, PadOutcome outcome) {
        boolean needsHandler = site == start && arm.isCleanup();
        TypeSet landing = needsHandler
                ? types.intersect(solution.outcomes().above(site.frame()).found())
                : types;
        record(site, arm, landing);
        return landing;
    }

    @Override
    protected void leaves(TypeSet types) {
        leaving = leaving.union(types);
    }

    /** A pad that ends the program already has its event. */
    @Override
    protected void terminates(Site site, TypeSet types) {
        record(site, null, types.intersect(site.decision().terminates()));
    }

    private void record(Site site, PersonalityResult.@Nullable Arm arm, TypeSet types) {
        if (!types.isEmpty()) {
            events.add(new Event(site, arm, types));
        }
    }
}
