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
import org.landfall.exceptions.conditions.LibraryCode;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.conditions.ThrowLiterals;
import org.landfall.exceptions.findings.Hazard.Way;
import org.landfall.exceptions.findings.Sinks.Sink;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.rtti.Type;
import org.landfall.runtime.ErrorModel;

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
    private final LibraryCode library;
    private final Sinks sinks;
    private final Map<Cause, Marks> reportedEnds = new EnumMap<>(Cause.class);
    private final Map<Cause, Marks> reportedThrows = new EnumMap<>(Cause.class);
    private final Map<Cause, Marks> reportedEntries = new EnumMap<>(Cause.class);
    private final Set<Site> reportedRethrows = new HashSet<>();
    private final List<Hazard> hazards = new ArrayList<>();

    private Hazards(ExceptionFlow flow, LoadedModule program) {
        this.flow = flow;
        library = flow.library();
        frames = Graph.connectedTo(flow.frames(program));
        ratings = new Ratings(library, flow, frames);
        sinks = new Sinks(flow, frames);
    }

    /** The most serious first, then by cause and by the function where the program ends. */
    public static List<Hazard> of(ExceptionFlow flow, LoadedModule program) {
        Hazards search = new Hazards(flow, program);
        if (!search.frames.isEmpty()) {
            Rethrows rethrows = new Rethrows(search.frames);
            for (Reach reach : Reach.values()) {
                if (flow.tiers().contains(reach.tier())) {
                    search.run(new FlowView(flow, reach, rethrows, search.library));
                }
            }
        }
        search.hazards.removeIf(search::staysInRuntime);
        search.hazards.sort(Comparator.comparingInt(Hazards::rank)
                .thenComparingLong(
                        hazard -> hazard.way().last().frame().function().entry())
                .thenComparingLong(hazard -> hazard.way().first().address()));
        return search.hazards;
    }

    /** What the runtime throws and ends by itself is not the program's doing. */
    private boolean staysInRuntime(Hazard hazard) {
        return hazard.way().calls().stream().map(Site::frame).allMatch(library::isRuntime);
    }

    private static int rank(Hazard hazard) {
        Rating rating = hazard.rating();
        int grade =
                rating.severity().ordinal() << Byte.SIZE | rating.confidence().ordinal();
        return grade << Byte.SIZE | hazard.cause().ordinal();
    }

    private void run(FlowView view) {
        List<Sink> ends = sinks.in(view);
        findNearestThrows(
                view, ends.stream().filter(sink -> countsByItself(sink, view)).toList());
        LibraryThrows ofLibrary = new LibraryThrows(view, frames);
        for (Cause cause : Cause.values()) {
            findNearestEnds(view, cause, ends, ofLibrary);
        }
        for (Frame frame : frames) {
            for (Site site : frame.sites()) {
                if (site.kind() == Site.Kind.RETHROW && !reportedRethrows.contains(site) && !library.isRuntime(frame)) {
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

    private void findNearestThrows(FlowView view, List<Sink> ends) {
        if (ends.isEmpty()) {
            return;
        }
        IdentityHashMap<Site, List<Sink>> bySite = new IdentityHashMap<>();
        ends.forEach(sink ->
                bySite.computeIfAbsent(sink.site(), key -> new ArrayList<>(1)).add(sink));
        UpwardWalk walk = new UpwardWalk(view, bySite::containsKey, false);
        // The program's own throws go first, so that a nearer check of the library does not hide them.
        for (boolean own : List.of(true, false)) {
            frames.stream()
                    .flatMap(frame -> frame.sites().stream())
                    .filter(site -> own == (site.kind() == Site.Kind.THROW))
                    .forEach(site -> view.passages(site).forEach(passage -> walk.startAt(site, passage)));
            walk.run(step ->
                    bySite.getOrDefault(step.trail().site, List.of()).forEach(sink -> reachEnd(view, sink, step)));
        }
    }

    private void reachEnd(FlowView view, Sink sink, Step step) {
        TypeSet types = step.types().intersect(sink.types());
        if (step.trail().firstCall != null && !types.isEmpty() && view.summaries.mayHold(step.exit())) {
            TypeSet fresh =
                    marks(reportedEnds, sink.cause()).add(sink.site().frame().id(), types);
            Way way = new Way(step.trail(), true);
            if (!fresh.isEmpty()) {
                marks(reportedThrows, sink.cause()).add(way.source().id(), fresh);
                marks(reportedEntries, sink.cause()).add(entryOf(way).id(), fresh);
                report(view, sink.cause(), way, fresh);
            }
        }
    }

    /** The first call on the way that is in the program's own code. */
    private Site entryOf(Way way) {
        return way.calls().stream()
                .filter(call -> library.isOwn(call.frame()))
                .findFirst()
                .orElse(way.last());
    }

    private void findNearestEnds(FlowView view, Cause cause, List<Sink> ends, LibraryThrows ofLibrary) {
        DownwardWalk walk = new DownwardWalk(view);
        ends.stream().filter(sink -> sink.cause() == cause).forEach(sink -> walk.startAt(sink.site(), sink.types()));
        Marks reported = marks(reportedThrows, cause);
        walk.run(step -> {
            Site site = step.trail().site;
            for (Step inner : ofLibrary.below(step)) {
                reported.add(inner.trail().site.id(), inner.types());
                report(
                        view,
                        cause,
                        new Way(inner.trail(), false),
                        marks(reportedEntries, cause).add(site.id(), inner.types()));
            }
            if (step.trail().firstCall != null
                    && (!site.own().isEmpty() || site.kind().isThrow())) {
                report(
                        view,
                        cause,
                        new Way(step.trail(), false),
                        reported.add(keyOf(view, site), startingIn(view, step)));
            }
        });
    }

    /** Over wide calls, any throw of the runtime reaches any end. One of each type stands for all. */
    private int keyOf(FlowView view, Site source) {
        boolean isWide = view.reach.tier() == Tier.BOUNDED && library.isRuntime(source.frame());
        return isWide ? flow.siteCount() : source.id();
    }

    /** Without those of the library that are reported where they enter the program's code. */
    private TypeSet startingIn(FlowView view, Step step) {
        Site site = step.trail().site;
        List<Passage> passages = view.passages(site);
        Passage first = passages.stream()
                .takeWhile(passage -> passage.callee() == null)
                .filter(passage -> passage.exit() == step.exit())
                .findFirst()
                .orElse(null);
        if (first == null
                || (view.startsInLibrary(site, first)
                        && step.trail().calls().stream().map(Site::frame).anyMatch(library::isOwn))) {
            return TypeSet.EMPTY;
        }
        return step.types().intersect(view.starting(site, first));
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
            var source = new Hazard.Source(library.meaningAt(way.source(), type), library.isSource(way.source(), type));
            for (List<String> texts : literals.of(way.source(), type)) {
                hazards.add(new Hazard(cause, type, way, rating, texts, source));
            }
        }
    }

    private void findEmptyRethrow(FlowView view, Site rethrow) {
        Trail trail = EmptyRethrows.wayFrom(rethrow, view);
        if (trail != null) {
            reportedRethrows.add(rethrow);
            Way way = new Way(trail, true);
            var source = new Hazard.Source(ErrorModel.Meaning.NONE, false);
            hazards.add(new Hazard(
                    Cause.NOTHING_CAUGHT, null, way, Ratings.ofEmptyRethrow(way, view.reach), List.of(), source));
        }
    }
}
