package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.survey.Fragment;
import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.exceptions.states.RuntimeState.Flight;
import org.landfall.unwind.LandingPadClause;

/** What the unwinder does with the innermost object in flight, one frame at a time. */
public final class Unwinder {
    /** One thing that can happen, and the part of the state for which it does. */
    record Move(Kind kind, RuntimeState state, PersonalityResult.@Nullable Arm arm) {
        enum Kind {
            /** The search has succeeded, or there is none. */
            BEGIN,
            UNCAUGHT,
            FORBIDDEN,
            LAND,
            LEAVE
        }
    }

    private final CxxRuntime runtime;

    Unwinder(CxxRuntime runtime) {
        this.runtime = runtime;
    }

    /** What {@code _Unwind_GetIP} gives while the unwinder is at the site. */
    public static long returnAddress(Site site) {
        return site.next();
    }

    /** What {@code _Unwind_GetRegionStart} gives there: the start of the fragment, which may be a cold part. */
    public static long regionStart(Site site) {
        Fragment part = site.frame().function().partAt(site.address());
        return part == null ? site.frame().function().entry() : part.range().start();
    }

    static long pad(Site site) {
        return Objects.requireNonNull(site.row()).pad();
    }

    /** The search phase. It changes no state, and if it fails no cleanup runs. */
    List<Move> search(RuntimeState state, UnwindOutcome search) {
        if (state.flying().kind() == Thrown.Kind.FORCED) {
            return List.of(new Move(Move.Kind.BEGIN, state, null));
        }
        List<Move> moves = new ArrayList<>(2);
        add(moves, Move.Kind.BEGIN, state, search.found(), null);
        add(moves, Move.Kind.UNCAUGHT, state, search.uncaught(), null);
        add(moves, Move.Kind.FORBIDDEN, state, search.aborted(), null);
        return moves;
    }

    /** The cleanup phase at one site, which is also where {@code _Unwind_Resume} starts. */
    List<Move> visit(Site site, RuntimeState state) {
        List<Move> moves = new ArrayList<>(2);
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            if (endsAtOnce(arm, state.flying())) {
                add(moves, Move.Kind.FORBIDDEN, state, arm.types(), null);
            } else {
                add(moves, Move.Kind.LAND, selecting(state, arm.selector()), arm.types(), arm);
            }
        }
        add(moves, Move.Kind.LEAVE, selecting(state, 0), site.decision().passes(), null);
        add(moves, Move.Kind.FORBIDDEN, state, site.decision().terminates(), null);
        return moves;
    }

    /** libstdc++ does not enter the pad of a specification with an object that has no C++ header. */
    private boolean endsAtOnce(PersonalityResult.Arm arm, Thrown object) {
        return arm.clause() instanceof LandingPadClause.Specification
                && !object.isNative()
                && runtime == CxxRuntime.LIBSTDCXX;
    }

    private static RuntimeState selecting(RuntimeState state, int selector) {
        Flight flight = new Flight(state.flying().id(), selector);
        return state.selector() == selector
                ? state
                : state.withFlights(RuntimeState.pushed(RuntimeState.popped(state.flights()), flight));
    }

    private static void add(
            List<Move> moves, Move.Kind kind, RuntimeState state, TypeSet types, PersonalityResult.@Nullable Arm arm) {
        TypeSet taken = state.flying().types().intersect(types);
        if (!taken.isEmpty()) {
            moves.add(new Move(kind, state.flyingAs(taken), arm));
        }
    }
}
