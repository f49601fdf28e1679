package org.landfall;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.states.RuntimeState;
import org.landfall.exceptions.states.Thrown;

/** The runtime's exception state, relative to the entry of the current function. Stacks list the innermost last. */
public final class ExceptionState {
    private final Analysis analysis;
    private final RuntimeState state;

    ExceptionState(Analysis analysis, RuntimeState state) {
        this.analysis = analysis;
        this.state = state;
    }

    /** Whether the state is as it was at the function's entry. */
    public boolean isPlain() {
        return state.equals(RuntimeState.PLAIN);
    }

    /** The objects that are allocated, in flight or caught. */
    public List<ExceptionObject> objects() {
        return state.objects().stream()
                .map(object -> new ExceptionObject(analysis, object))
                .toList();
    }

    /** The ids of the objects that are unwinding the stack. */
    public List<Integer> inFlight() {
        return state.flights().stream().map(RuntimeState.Flight::id).toList();
    }

    /** The selector that the innermost of them last landed with; 0 for a cleanup, or before any landing. */
    public OptionalInt selector() {
        return state.flights().isEmpty() ? OptionalInt.empty() : OptionalInt.of(state.selector());
    }

    /** The ids on the caught stack. */
    public List<Integer> caught() {
        return state.caught();
    }

    /** How far {@code std::uncaught_exceptions()} is above its value at the function's entry. */
    public int uncaught() {
        return state.uncaught();
    }

    /** Whether the function may have other objects too, so that the stacks and counts may lack their older part. */
    public boolean isPartial() {
        return state.partial();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ExceptionState that && analysis == that.analysis && state.equals(that.state);
    }

    @Override
    public int hashCode() {
        return state.hashCode();
    }

    /** One exception object of a state. */
    public static final class ExceptionObject extends View {
        public enum Kind {
            NATIVE,
            /** Raised by another language. It has no handler count. */
            FOREIGN,
            /** Unwinds without a search, as a thread that exits does. It has no handler count. */
            FORCED
        }

        private final Analysis analysis;
        private final Thrown object;

        private ExceptionObject(Analysis analysis, Thrown object) {
            this.analysis = analysis;
            this.object = object;
        }

        @Override
        Object key() {
            return List.of(analysis, object);
        }

        /** It keeps this number for as long as it is in the frame. */
        public int id() {
            return object.id();
        }

        public Kind kind() {
            return switch (object.kind()) {
                case NATIVE -> Kind.NATIVE;
                case FOREIGN -> Kind.FOREIGN;
                case FORCED -> Kind.FORCED;
            };
        }

        /** Those that it may have; none until it is thrown. */
        public List<ExceptionType> types() {
            return analysis.typesOf(object.types());
        }

        /** The call in this function that made it or that it came out of, if there is only one. */
        public OptionalLong origin() {
            return object.origin() <= 0 ? OptionalLong.empty() : OptionalLong.of(object.origin());
        }

        /** As the runtime keeps it: negated while the object is being rethrown. */
        public int handlerCount() {
            return object.handlers();
        }

        public boolean isRethrown() {
            return object.handlers() < 0;
        }

        /** Whether a caller caught it. The handlers of all callers then count as one. */
        public boolean isInherited() {
            return object.inherited();
        }
    }
}
