package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.findings.Hazard.Way;
import org.landfall.exceptions.findings.Sinks.Sink;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.rtti.Type;
import org.landfall.runtime.Origin;

/**
 * Pairs throws with the places where they end the program. All pairs would be quadratic, so each function that surely
 * ends a type gets its nearest throw, and each throw that is left gets its nearest end of each cause. The surest walks
 * run first, and the others add only what is still missing.
 */
public final class Hazards {
    private final ExceptionFlow flow;
    private final List<Frame> frames;
    private final ThrowLiterals literals = new ThrowLiterals();
    private final Ratings ratings;
    private final Map<Cause, Marks> reportedEnds = new EnumMap<>(Cause.class);
    private final Map<Cause, Marks> reportedThrows = new EnumMap<>(Cause.class);
    private final Set<Site> reportedRethrows = new HashSet<>();
    private final List<Hazard> hazards = new ArrayList<>();

    private Hazards(ExceptionFlow flow, LoadedModule program) {
        this.flow = flow;
        ratings = new Ratings(literals, flow);
        frames = Graph.connectedTo(flow.frames(program));
    }

    /** The most serious first, then by cause and by the function where the program ends. */
    public static List<Hazard> of(ExceptionFlow flow, LoadedModule program) {
        Hazards search = new Hazards(flow, program);
        if (!search.frames.isEmpty()) {
            Rethrows rethrows = new Rethrows(search.frames);
            for (Reach reach : Reach.values()) {
                if (flow.tiers().contains(reach.tier())) {
                    search.run(new FlowView(flow, reach, rethrows));
                }
            }
        }
        search.hazards.removeIf(hazard -> staysInRuntime(hazard, program));
        search.hazards.sort(Comparator.comparingInt(Hazards::rank)
                .thenComparingLong(
                        hazard -> hazard.way().last().frame().function().entry())
                .thenComparingLong(hazard -> hazard.way().first().address()));
        return search.hazards;
    }

    /** What the runtime throws and ends by itself is not the program's doing. */
    private static boolean staysInRuntime(Hazard hazard, LoadedModule program) {
        return hazard.way().calls().stream()
                .map(Site::frame)
                .allMatch(frame -> frame.module().originOf(frame.function().entry(), program) != Origin.PROGRAM);
    }

    private static int rank(Hazard hazard) {
        Rating rating = hazard.rating();
        int grade =
                rating.severity().ordinal() << Byte.SIZE | rating.confidence().ordinal();
        return grade << Byte.SIZE | hazard.cause().ordinal();
    }

    private void run(FlowView view) {
        List<Sink> sinks = Sinks.of(flow, frames, view);
        findNearestThrows(
                view, sinks.stream().filter(sink -> countsByItself(sink, view)).toList());
        for (Cause cause : Cause.values()) {
            findNearestEnds(view, cause, sinks);
        }
        for (Frame frame : frames) {
            for (Site site : frame.sites()) {
                if (site.kind() == Site.Kind.RETHROW && !reportedRethrows.contains(site)) {
                    findEmptyRethrow(view, site);
                }
            }
        }
    }

    /**
     * Whether each function that ends an exception deserves a finding. One wide indirect call would give one to nearly
     * every destructor, and a program that is built without unwind tables one to every function.
     */
    private static boolean countsByItself(Sink sink, FlowView view) {
        return sink.cause() == Cause.LEAVES_C_EXPORT
                || (view.reach == Reach.EXACT && sink.cause() != Cause.NO_CALL_FRAME);
    }

    private void findNearestThrows(FlowView view, List<Sink> sinks) {
        if (sinks.isEmpty()) {
            return;
        }
        IdentityHashMap<Site, List<Sink>> bySite = new IdentityHashMap<>();
        sinks.forEach(sink ->
                bySite.computeIfAbsent(sink.site(), key -> new ArrayList<>(1)).add(sink));
        UpwardWalk walk = new UpwardWalk(view, bySite::containsKey);
        // The program's own throws go first, so that a nearer check of the library does not hide them.
        for (boolean own : List.of(true, false)) {
            for (Frame frame : frames) {
                for (Site site : frame.sites()) {
                    if (own == (site.kind() == Site.Kind.THROW)) {
                        walk.startAt(site, view.starting(site));
                    }
                }
            }
            walk.run((trail, types) -> {
                for (Sink sink : bySite.getOrDefault(trail.site, List.of())) {
                    reachEnd(view, sink.cause(), trail, types.intersect(sink.types()));
                }
            });
        }
    }

    private void reachEnd(FlowView view, Cause cause, Trail trail, TypeSet types) {
        if (trail.firstCall != null) {
            TypeSet fresh = marks(reportedEnds, cause).add(trail.site.frame().id(), types);
            marks(reportedThrows, cause).add(trail.start.id(), fresh);
            report(view, cause, new Way(trail, true), fresh);
        }
    }

    private void findNearestEnds(FlowView view, Cause cause, List<Sink> sinks) {
        DownwardWalk walk = new DownwardWalk(view);
        for (Sink sink : sinks) {
            if (sink.cause() == cause) {
                walk.startAt(sink.site(), sink.types());
            }
        }
        Marks reported = marks(reportedThrows, cause);
        walk.run((trail, types) -> {
            TypeSet starting = types.intersect(view.starting(trail.site));
            if (!starting.isEmpty() && trail.firstCall != null) {
                report(view, cause, new Way(trail, false), reported.add(trail.site.id(), starting));
            }
        });
    }

    private static Marks marks(Map<Cause, Marks> byCause, Cause cause) {
        return byCause.computeIfAbsent(cause, key -> new Marks());
    }

    private void report(FlowView view, Cause cause, Way way, TypeSet types) {
        if (types.isEmpty()) {
            return;
        }
        for (Type type : flow.types().list(types)) {
            Rating rating = ratings.of(cause, type, way, view.reach);
            for (List<String> texts : literals.of(way.source(), type)) {
                hazards.add(new Hazard(cause, type, way, rating, texts));
            }
        }
    }

    private void findEmptyRethrow(FlowView view, Site rethrow) {
        Trail trail = EmptyRethrows.wayFrom(rethrow, view);
        if (trail != null) {
            reportedRethrows.add(rethrow);
            Way way = new Way(trail, true);
            hazards.add(
                    new Hazard(Cause.NOTHING_CAUGHT, null, way, Ratings.ofEmptyRethrow(way, view.reach), List.of()));
        }
    }
}
