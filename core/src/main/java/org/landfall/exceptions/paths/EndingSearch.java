package org.landfall.exceptions.paths;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.paths.EndingPath.Kind;
import org.landfall.exceptions.solve.Solution;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.rtti.Type;

/** A breadth-first search from a site for the nearest endings of one kind. It only enters frames that lead to one. */
public final class EndingSearch {
    /** @param isGuess whether the call is only one that may go to the frame of the step before */
    private record Step(Site site, int exit, @Nullable Step previous, boolean isGuess) {}

    private final Solution solution;
    private final int type;
    private final Kind kind;
    private final int limit;
    private final List<EndingPath> endings = new ArrayList<>();
    private final Set<EndingPath.Place> places = new HashSet<>();
    private final BitSet left = new BitSet();
    private final Set<List<Object>> arrivals = new HashSet<>();
    private final Deque<Step> pending = new ArrayDeque<>();

    private EndingSearch(Solution solution, Type type, Kind kind, int limit) {
        this.solution = solution;
        this.type = type.id();
        this.kind = kind;
        this.limit = limit;
    }

    public static List<EndingPath> nearest(Solution solution, Site origin, Type type, Kind kind, int limit) {
        EndingSearch search = new EndingSearch(solution, type, kind, limit);
        for (int exit : solution.summaries().exitsFrom(origin, type)) {
            search.arrive(new Step(origin, exit, null, false));
        }
        while (!search.pending.isEmpty() && search.endings.size() < limit) {
            search.leave(search.pending.poll());
        }
        return search.endings;
    }

    private void arrive(Step step) {
        Site site = step.site();
        if (kind == Kind.CAUGHT && site.effect().caught().contains(type)) {
            addArms(step, false);
        } else if (kind == Kind.TERMINATED && site.effect().terminated().contains(type) && !addArms(step, true)) {
            add(step, null, null);
        }
        TypeSet goesOn = kind == Kind.UNCAUGHT
                ? site.effect().searchPasses()
                : site.effect().leaves();
        if (goesOn.contains(type) && !left.get(step.exit()) && isPromising(site.frame())) {
            Frame callee = calleeOf(step);
            left.set(step.exit(), callee == null || !arrivals.add(List.of(site, callee, step.exit())));
            pending.add(step);
            if (kind == Kind.UNCAUGHT && !site.frame().roots().isEmpty()) {
                add(step, null, site.frame().roots().iterator().next());
            }
        }
        if (kind == Kind.UNCAUGHT && solution.outcomes().lacksCallFrame(site)) {
            add(step, null, null);
        }
    }

    /** The frame that the exception has come from, where that decides which callers it goes on to. */
    private @Nullable Frame calleeOf(Step step) {
        Step previous = step.previous();
        return previous != null
                        && step.site().dependsOnCaller(solution.summaries().tier())
                ? previous.site().frame()
                : null;
    }

    private boolean isPromising(Frame frame) {
        UnwindOutcome above = solution.outcomes().above(frame);
        return switch (kind) {
            case CAUGHT -> above.caught().contains(type);
            case TERMINATED -> above.terminated().contains(type);
            case UNCAUGHT -> above.uncaught().contains(type);
        };
    }

    private boolean addArms(Step step, boolean terminating) {
        boolean any = false;
        for (PersonalityResult.Arm arm : step.site().decision().arms()) {
            PadOutcome outcome = arm.types().contains(type) ? step.site().outcome(arm) : null;
            if (outcome != null && (terminating ? outcome.terminates() : outcome.handles() && !arm.isCleanup())) {
                add(step, arm, null);
                any = true;
            }
        }
        return any;
    }

    private void leave(Step step) {
        Frame frame = step.site().frame();
        Frame callee = calleeOf(step);
        List<Site> callers = frame.callers(solution.summaries().tier());
        for (int index = 0; index < callers.size() && endings.size() < limit; index++) {
            Site caller = callers.get(index);
            int exit = solution.summaries().cross(caller, step.exit());
            if (exit != Passage.NONE
                    && solution.summaries().follows(caller, frame)
                    && (callee == null || step.site().callsFor(caller, callee))) {
                arrive(new Step(caller, exit, step, !caller.surelyCalls(frame)));
            }
        }
    }

    private void add(Step last, PersonalityResult.@Nullable Arm arm, @Nullable Root root) {
        if (endings.size() < limit
                && places.add(new EndingPath.Place(last.site().frame(), arm == null ? 0 : arm.selector()))) {
            List<Site> path = new ArrayList<>();
            Set<Site> guesses = new HashSet<>();
            for (Step step = last; step != null; step = step.previous()) {
                if (step.isGuess()) {
                    guesses.add(step.site());
                }
                if (!step.site().frame().isJunction()) {
                    path.add(step.site());
                }
            }
            Collections.reverse(path);
            endings.add(new EndingPath(kind, path, guesses, solution.summaries().tier(), arm, root));
        }
    }
}
