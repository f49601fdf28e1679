package org.landfall;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.paths.Crossing;
import org.landfall.exceptions.paths.Unwinding;

/**
 * Every {@link Flow} at once, in a size that grows linearly with the file, for programs that walk flows themselves.
 *
 * <p>To walk one, start at its passage and take the effects that have its type. If the type is among those {@link
 * Passage#leaving}, go on at every passage that has the current node as a callee. Equal lists of types are one object.
 */
public final class UnwindGraph {
    private final Analysis analysis;
    private final List<Frame> frames;
    private final IdentityHashMap<Frame, Integer> positions = new IdentityHashMap<>();
    private final Map<TypeSet, List<ExceptionType>> lists = new ConcurrentHashMap<>();

    private UnwindGraph(Analysis analysis) {
        this.analysis = analysis;
        frames = Graph.connectedTo(analysis.exceptions.frames(analysis.module));
        frames.forEach(frame -> positions.put(frame, positions.size()));
    }

    public static UnwindGraph of(Analysis analysis) {
        return new UnwindGraph(analysis);
    }

    /** First those of {@link Analysis#functions}, in that order, then whatever is connected to them. */
    public List<Node> nodes() {
        return View.list(frames.size(), position -> new Node(frames.get(position)));
    }

    private List<ExceptionType> shared(TypeSet types) {
        return lists.computeIfAbsent(types, analysis::typesOf);
    }

    /** A function, or a junction that stands for a set of possible callees or for code that is not analysed. */
    public final class Node extends View {
        private final Frame frame;

        private Node(Frame frame) {
            this.frame = frame;
        }

        @Override
        Object key() {
            return frame;
        }

        /** Empty for a junction. */
        public Optional<Function> function() {
            return frame.isJunction() ? Optional.empty() : Optional.of(new Function(analysis, frame));
        }

        /** Why the search for a handler can run off the stack above this node, if it can. */
        public Optional<Ending.Cause> root() {
            return frame.roots().stream().findFirst().map(Ending::leaving);
        }

        /** Whether code that is not analysed may catch what leaves this node. */
        public boolean mayBeCaughtOutside() {
            return frame.mayBeCaughtAbove();
        }

        /** Whether it has an unresolved transfer or a damaged table, so that landings may be missing. */
        public boolean isUnresolved() {
            return frame.isUnresolved();
        }

        public List<Passage> passages() {
            return frame.sites().stream().map(site -> new Passage(site)).toList();
        }
    }

    /** A place in a node where exceptions can appear, and what the node does with each type. */
    public final class Passage extends View {
        private final Site site;
        private final Crossing crossing;

        private Passage(Site site) {
            this.site = site;
            crossing = new Crossing(
                    analysis.exceptions.possible(),
                    site,
                    analysis.exceptions.types().thrown());
        }

        @Override
        Object key() {
            return site;
        }

        /** Empty in a junction. */
        public Optional<Call> call() {
            return site.frame().isJunction() ? Optional.empty() : Optional.of(new Call(analysis, site));
        }

        /** Positions in {@link #nodes}. */
        public int[] callees() {
            return crossing.callees().stream()
                    .mapToInt(callee -> Objects.requireNonNull(positions.get(callee)))
                    .toArray();
        }

        /** The same in the likely tier, which has junctions of its own. Without tracing, those that are exact. */
        public int[] likelyCallees() {
            boolean runs = analysis.exceptions.possible().summaries().isLive(site);
            return Stream.of(site.callees(Tier.LIKELY))
                    .filter(callee -> runs && (analysis.isTraced() || site.surelyCalls(callee)))
                    .mapToInt(callee -> Objects.requireNonNull(positions.get(callee)))
                    .toArray();
        }

        /** Whether the callees that are functions are the real ones, and not only a superset. */
        public boolean isExact() {
            return Stream.of(site.callees()).anyMatch(site::surelyCalls);
        }

        /** The types that can appear here. */
        public List<ExceptionType> types() {
            return shared(emerging());
        }

        /** Those of them whose flows start here. None does where the code cannot run. */
        public List<ExceptionType> starting() {
            boolean runs = analysis.exceptions.possible().summaries().isLive(site);
            TypeSet own = site.kind().isThrow() ? emerging() : site.own();
            return shared(runs ? own : TypeSet.EMPTY);
        }

        /** The types that would unwind out of the node from here. */
        public List<ExceptionType> leaving() {
            return shared(crossing.leaving());
        }

        /** The types for which the search for a handler, which runs no cleanup, would go on to the callers. */
        public List<ExceptionType> searchPassing() {
            return shared(site.effect().searchPasses());
        }

        /** Whether the unwinder stops here for want of unwind information. */
        public boolean lacksCallFrame() {
            return crossing.lacksCallFrame();
        }

        /** In the order in which they happen. */
        public List<Effect> effects() {
            return crossing.events().stream().map(event -> new Effect(event)).toList();
        }

        private TypeSet emerging() {
            return analysis.exceptions
                    .solution(site.frame().isOnlyLikely() ? Tier.LIKELY : Tier.BOUNDED)
                    .summaries()
                    .emerging(site);
        }
    }

    /** Some types enter a pad, or their flows end, or both. */
    public final class Effect extends View {
        private final Crossing.Event event;
        private final Site site;

        private Effect(Crossing.Event event) {
            this.event = event;
            site = event.site();
        }

        @Override
        Object key() {
            return event;
        }

        public List<ExceptionType> types() {
            return shared(event.types());
        }

        /** The passage's own call, or one that resumes the exception after an earlier pad. */
        public Call via() {
            return new Call(analysis, site);
        }

        public Optional<Landing> landing() {
            return Optional.ofNullable(event.arm())
                    .map(arm ->
                            new Unwinding.Landing(site, arm, site.outcome(arm).terminates()))
                    .map(landing -> new Landing(analysis, landing, Confidence.BOUNDED));
        }

        /** The reason for the landing. */
        public Optional<Clause> clause() {
            return Optional.ofNullable(event.arm())
                    .map(arm -> new Clause(analysis, site.frame().module(), arm.clause()));
        }

        /** Empty if the flow goes on. */
        public Optional<Ending.Cause> ending() {
            PersonalityResult.Arm arm = event.arm();
            if (arm == null || site.outcome(arm).terminates()) {
                return Optional.of(Ending.termination(analysis, site, arm));
            }
            boolean caught = site.outcome(arm).handles() && !arm.isCleanup();
            return caught ? Optional.of(Ending.Cause.HANDLER) : Optional.empty();
        }
    }
}
