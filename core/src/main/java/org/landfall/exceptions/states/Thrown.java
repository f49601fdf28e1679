package org.landfall.exceptions.states;

import org.landfall.exceptions.abi.TypeSet;

/**
 * One exception object.
 *
 * @param id tells it from the other objects of its state
 * @param types those that it may have; none until it is thrown
 * @param handlers how many handlers hold it, negated while it is being rethrown
 * @param inherited whether a caller caught it; the handlers of all callers then count as one
 * @param origin the call in this frame that made it or that it came out of, or {@link #SEVERAL}
 */
public record Thrown(int id, Kind kind, TypeSet types, int handlers, boolean inherited, long origin) {
    public static final long SEVERAL = -1;

    public enum Kind {
        NATIVE,
        /** Raised by another language. It has no C++ header, and so no handler count. */
        FOREIGN,
        /** A foreign exception that unwinds without a search. */
        FORCED
    }

    boolean isNative() {
        return kind == Kind.NATIVE;
    }

    Thrown withTypes(TypeSet changed) {
        return new Thrown(id, kind, changed, handlers, inherited, origin);
    }

    Thrown withHandlers(int count) {
        return new Thrown(id, kind, types, count, inherited, origin);
    }

    boolean hasShapeOf(Thrown other) {
        return id == other.id && kind == other.kind && handlers == other.handlers && inherited == other.inherited;
    }

    Thrown join(Thrown other) {
        return new Thrown(
                id, kind, types.union(other.types), handlers, inherited, origin == other.origin ? origin : SEVERAL);
    }
}
