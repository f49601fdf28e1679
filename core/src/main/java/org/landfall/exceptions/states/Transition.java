package org.landfall.exceptions.states;

import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Site;

/**
 * An edge, for one state.
 *
 * @param state the state under which it is taken
 * @param after the state at its target
 * @param site the call that it enters, comes back to or unwinds
 * @param note the library function that it stands for, or the cause of a termination; may be empty
 */
public record Transition(
        Kind kind,
        Vertex from,
        Vertex to,
        RuntimeState state,
        RuntimeState after,
        @Nullable Site site,
        String note) {
    public enum Kind {
        NEXT,
        JUMP,
        BRANCH,
        CALL,
        RETURN,
        LIBRARY,
        START,
        LAND,
        UNWIND,
        END
    }

    /** An edge that leaves the state as it is. */
    static Transition of(Kind kind, Vertex from, Vertex to, RuntimeState state, String note) {
        return new Transition(kind, from, to, state, state, null, note);
    }
}
