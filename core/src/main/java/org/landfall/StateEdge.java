package org.landfall;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.states.Transition;
import org.landfall.exceptions.states.Unwinder;

/** An edge of a {@link StateGraph}, with one state under which it is taken. */
public final class StateEdge extends View {
    public enum Kind {
        NEXT,
        JUMP,
        /** A conditional jump, taken. */
        BRANCH,
        /** A call or tail call, or a library function's call of a callback. */
        CALL,
        RETURN,
        /** Over a call whose code is not in the graph. */
        LIBRARY,
        /** To a function that the loader or the runtime starts. */
        START,
        /** An exception enters a landing pad. */
        LAND,
        /** An exception leaves a frame. */
        UNWIND,
        /** To the good or the bad end. */
        END
    }

    private final Analysis analysis;
    private final Transition transition;

    StateEdge(Analysis analysis, Transition transition) {
        this.analysis = analysis;
        this.transition = transition;
    }

    public Kind kind() {
        return switch (transition.kind()) {
            case NEXT -> Kind.NEXT;
            case JUMP -> Kind.JUMP;
            case BRANCH -> Kind.BRANCH;
            case CALL -> Kind.CALL;
            case RETURN -> Kind.RETURN;
            case LIBRARY -> Kind.LIBRARY;
            case START -> Kind.START;
            case LAND -> Kind.LAND;
            case UNWIND -> Kind.UNWIND;
            case END -> Kind.END;
        };
    }

    public StateVertex from() {
        return new StateVertex(analysis, transition.from());
    }

    public StateVertex to() {
        return new StateVertex(analysis, transition.to());
    }

    /** On an edge that leaves the exit of a callee, this is the state of the caller. */
    public ExceptionState state() {
        return new ExceptionState(analysis, transition.state());
    }

    /** The return address that is being unwound, as {@code _Unwind_GetIP} gives it. */
    public OptionalLong returnAddress() {
        return ofUnwoundCall(Unwinder::returnAddress);
    }

    /** The start of the code around it, as {@code _Unwind_GetRegionStart} gives it. */
    public OptionalLong regionStart() {
        return ofUnwoundCall(Unwinder::regionStart);
    }

    private OptionalLong ofUnwoundCall(ToLongFunction<Site> property) {
        Site site = transition.site();
        boolean unwinds = kind() == Kind.LAND || kind() == Kind.UNWIND || kind() == Kind.END;
        return site == null || !unwinds || site.frame().isJunction() || site.isTailCall()
                ? OptionalLong.empty()
                : OptionalLong.of(property.applyAsLong(site));
    }

    /** The value that the pad receives, for a landing. */
    public OptionalInt selector() {
        return kind() == Kind.LAND ? OptionalInt.of(transition.state().selector()) : OptionalInt.empty();
    }

    /** The symbol of the library function that the edge stands for, or a cause such as {@code uncaught}. */
    public Optional<String> note() {
        return Optional.of(transition.note()).filter(note -> !note.isEmpty());
    }

    @Override
    Object key() {
        return List.of(kind(), from(), to(), state(), returnAddress(), note());
    }
}
