package org.landfall.exceptions.solve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.conditions.GuardedExits;
import org.landfall.exceptions.conditions.Passage;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Route;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.pads.OpenHandlers;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.rtti.Type;
import org.landfall.support.Fixpoint;
import org.landfall.support.IntWorklist;

/** The types that come out of each site and leave each frame: the fixpoint from throws upwards. */
public final class Summaries {
    private final TypeTable types;
    private final Tier tier;
    private final Fixpoint pending;
    private final TypeSet[] leaving;
    private final TypeSet[] emerging;
    private final @Nullable FrameState[] states;

    /** What the innermost handler that is open in a frame's callers may hold. */
    private final TypeSet[] inherited;

    /** The frames that rethrow or capture what a caller caught, and those that lead to one. */
    private final BitSet inherits = new BitSet();

    private final IntWorklist inheriting = new IntWorklist(inherits);

    private final List<Frame> pointerThrowers = new ArrayList<>();
    private final StoredExceptions stored;

    /** Whether wild guesses are left out. */
    private final boolean isStrict;

    /** Null where conditions are not decided. */
    private final @Nullable GuardedExits exits;

    /** Whether a type has begun to leave the frame that is being visited under another guard. */
    private boolean hasNewExit;

    /** Follows the edges of one tier. Those that are surely real give types that surely come out. */
    Summaries(Graph graph, int[] calleesFirst, Tier tier, @Nullable GuardedExits exits, boolean isStrict) {
        this.isStrict = isStrict;
        this.exits = exits;
        this.types = graph.types;
        this.tier = tier;
        pending = new Fixpoint(calleesFirst);
        leaving = empty(graph.frames.size());
        inherited = empty(graph.frames.size());
        emerging = empty(graph.siteCount);
        states = new FrameState[graph.frames.size()];
        stored = new StoredExceptions(graph, tier);
        graph.frames.forEach(this::prepare);
        inheriting.drain(id -> graph.frames.get(id).callers(tier).stream()
                .filter(Summaries::seesCallers)
                .forEach(site -> inheriting.add(site.frame().id())));
        pending.run(id -> visit(graph.frames.get(id)));
        if (exits != null) {
            exits.finish();
        }
    }

    private static TypeSet[] empty(int count) {
        TypeSet[] sets = new TypeSet[count];
        Arrays.fill(sets, TypeSet.EMPTY);
        return sets;
    }

    /** The types that can unwind out of the frame. */
    public TypeSet leaving(Frame frame) {
        return leaving[frame.id()];
    }

    /** The types that can come out of the site. */
    public TypeSet emerging(Site site) {
        return isLive(site) || site.kind() == Site.Kind.RESUME ? emerging[site.id()] : incoming(site, false);
    }

    /** The types that would come out of the site if its conditions did not rule them out. */
    public TypeSet ruledOut(Site site) {
        return exits == null || site.kind() == Site.Kind.RESUME
                ? TypeSet.EMPTY
                : incoming(site, true).without(emerging[site.id()]);
    }

    /** The ways in which types come out of a site that is live. */
    public List<Passage> passages(Site site) {
        List<Passage> passages = new ArrayList<>(2);
        TypeSet own = starting(site, true);
        if (exits != null) {
            exits.addOwn(site, own, passages);
        } else if (!own.isEmpty()) {
            passages.add(new Passage(null, Passage.NONE, site.frame().id(), own));
        }
        for (Frame callee : site.callees(tier)) {
            if (leaving[callee.id()].isEmpty() || !follows(site, callee)) {
                continue;
            }
            if (exits != null) {
                exits.addFrom(site, callee, passages);
            } else {
                passages.add(new Passage(callee, callee.id(), site.frame().id(), leaving[callee.id()]));
            }
        }
        return passages;
    }

    /** The exits of its frame that a type which comes out of the site heads for. */
    public int[] exitsFrom(Site site, Type type) {
        if (exits == null) {
            return new int[] {site.frame().id()};
        }
        return passages(site).stream()
                .filter(passage -> passage.types().contains(type.id()))
                .mapToInt(Passage::exit)
                .distinct()
                .toArray();
    }

    /** Where what has left a callee by {@code exit} heads for from a call of it, or {@link Passage#NONE}. */
    public int cross(Site site, int exit) {
        return exits == null ? site.frame().id() : exits.cross(site, exit);
    }

    /** Whether some caller of the exit's frame leaves its conditions open. */
    public boolean mayHold(int exit) {
        return exits == null || exits.mayHold(exit);
    }

    public boolean decidesConditions() {
        return exits != null;
    }

    /** Whether the site can run: one in a handler that nothing reaches cannot. */
    public boolean isLive(Site site) {
        FrameState state = states[site.frame().id()];
        return state == null || state.isLive(site.block());
    }

    /** Whether the site runs only while another exception is unwinding the stack. */
    public boolean isInCleanup(Site site) {
        FrameState state = states[site.frame().id()];
        return state != null && state.isCleanupCode(site.block());
    }

    /** Whether the site can run with no handler open, in its frame or above. Known for rethrows and what calls them. */
    public boolean mayHaveNothingCaught(Site site) {
        return open(site).containsAll(types.nothing);
    }

    public Tier tier() {
        return tier;
    }

    /** Whether an edge that the {@link #tier} lists from {@code site} to {@code callee} is part of this solution. */
    public boolean follows(Site site, Frame callee) {
        boolean isInTier = tier != Tier.CERTAIN || site.surelyCalls(callee);
        return isInTier && isLive(site) && !(isStrict && site.frame().guessesWildly(callee));
    }

    private void prepare(Frame frame) {
        boolean hasPads = !frame.isJunction()
                && !frame.sites().isEmpty()
                && !frame.function().guardedCallSites().isEmpty();
        states[frame.id()] = hasPads ? new FrameState(frame.function(), frame.ehInfo().open) : null;
        for (Root root : frame.roots()) {
            boolean unknownCaller =
                    root == Root.EXPORT || root == Root.CALLBACK || root == Root.UNCALLED || root == Root.SIGNAL;
            inherited[frame.id()] = inherited[frame.id()].union(unknownCaller ? types.unknown : types.nothing);
        }
        if (frame.mayBeCaughtAbove()) {
            inherited[frame.id()] = inherited[frame.id()].union(types.unknown);
        }
        for (Site site : frame.sites()) {
            if (site.kind() == Site.Kind.RETHROW_POINTER) {
                pointerThrowers.add(frame);
            } else if ((site.kind() == Site.Kind.RETHROW || site.kind() == Site.Kind.CAPTURE) && seesCallers(site)) {
                inheriting.add(frame.id());
            }
        }
    }

    private static boolean seesCallers(Site site) {
        return site.frame().isJunction() || site.frame().ehInfo().open.at(site.block())[0] == OpenHandlers.CALLERS;
    }

    private void visit(Frame frame) {
        TypeSet before = leaving[frame.id()];
        FrameState state = states[frame.id()];
        hasNewExit = false;
        int version;
        do {
            version = state == null ? 0 : state.version;
            for (int index = 0; index < frame.sites().size(); index++) {
                visit(frame.sites().get(index), state);
            }
        } while (state != null && state.version != version);
        if (hasNewExit || !before.containsAll(leaving[frame.id()])) {
            frame.callers(tier).forEach(caller -> pending.add(caller.frame().id()));
        }
    }

    private void visit(Site site, @Nullable FrameState state) {
        if (site.kind() == Site.Kind.RESUME || (state != null && !state.isLive(site.block()))) {
            return;
        }
        passDown(site);
        TypeSet incoming = exits == null ? incoming(site, true) : guarded(site, exits);
        if (!emerging[site.id()].containsAll(incoming)) {
            emerging[site.id()] = emerging[site.id()].union(incoming);
            leaving[site.frame().id()] = leaving[site.frame().id()].union(
                    incoming.intersect(site.effect().leaves()));
            if (state != null) {
                new Lander(state).follow(site, incoming);
            }
        }
    }

    private TypeSet guarded(Site site, GuardedExits guards) {
        TypeSet set = TypeSet.EMPTY;
        for (Passage passage : passages(site)) {
            set = set.union(passage.types());
            hasNewExit |= guards.leave(
                    passage.exit(), passage.types().intersect(site.effect().leaves()));
        }
        return set;
    }

    private TypeSet incoming(Site site, boolean liveOnly) {
        TypeSet set = starting(site, liveOnly);
        for (Frame callee : site.callees(tier)) {
            set = tier != Tier.CERTAIN || site.surelyCalls(callee) ? set.union(leaving[callee.id()]) : set;
        }
        return set;
    }

    private TypeSet starting(Site site, boolean liveOnly) {
        FrameState state = liveOnly ? states[site.frame().id()] : null;
        TypeSet set = site.own(state == null ? block -> true : state::isLive);
        if (site.kind() == Site.Kind.RETHROW) {
            return set.union(open(site).without(types.nothing));
        }
        return site.kind() == Site.Kind.RETHROW_POINTER ? set.union(stored.rethrownAt(site)) : set;
    }

    /** What the innermost open handler at the site may hold. */
    private TypeSet open(Site site) {
        FrameState state = states[site.frame().id()];
        if (site.frame().isJunction()) {
            return inherited[site.frame().id()];
        }
        TypeSet set = TypeSet.EMPTY;
        for (int handler : site.frame().ehInfo().open.at(site.block())) {
            if (handler == OpenHandlers.CALLERS) {
                set = set.union(inherited[site.frame().id()]);
            } else {
                // A handler that begins without a landing was given its exception by a caller.
                set = set.union(
                        state == null || state.beginsWithoutLanding(handler) ? types.unknown : state.caughtBy(handler));
            }
        }
        return set;
    }

    private void passDown(Site site) {
        if (site.kind() == Site.Kind.CAPTURE && stored.capture(site, open(site).without(types.nothing))) {
            pointerThrowers.forEach(thrower -> pending.add(thrower.id()));
        }
        TypeSet open = null;
        for (Frame callee : site.callees(tier)) {
            if (inherits.get(callee.id()) && follows(site, callee)) {
                open = open == null ? open(site) : open;
                if (!inherited[callee.id()].containsAll(open)) {
                    inherited[callee.id()] = inherited[callee.id()].union(open);
                    pending.add(callee.id());
                }
            }
        }
    }

    /** Wakes the pads and handlers that new types reach. */
    private final class Lander extends Route {
        private final FrameState state;

        Lander(FrameState state) {
            this.state = state;
        }

        @Override
        protected TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet landing, PadOutcome outcome) {
            state.land(outcome, landing);
            for (int block : outcome.resumes()) {
                Site resume = site.frame().siteAt(block);
                if (resume != null) {
                    emerging[resume.id()] = emerging[resume.id()].union(landing);
                }
            }
            return landing;
        }
    }
}
