package org.landfall.exceptions.states;

import static org.landfall.exceptions.states.RuntimeState.last;
import static org.landfall.exceptions.states.RuntimeState.popped;
import static org.landfall.exceptions.states.RuntimeState.pushed;

import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.states.RuntimeState.Flight;
import org.landfall.exceptions.states.Thrown.Kind;

/**
 * What each call of the runtime does to the state, up to the point where the unwinder takes over. Compilers nest their
 * uses of exception objects, so a call's argument is the innermost object that is allocated or in flight.
 *
 * @param unknown the set of the type that is not known
 */
record Rules(CxxRuntime runtime, TypeSet unknown) {
    /** {@code __cxa_allocate_exception}. */
    RuntimeState allocate(RuntimeState state, long origin) {
        Thrown object = new Thrown(state.freeId(), Kind.NATIVE, TypeSet.EMPTY, 0, false, origin);
        return state.with(object).withAllocated(pushed(state.allocated(), object.id()));
    }

    /** {@code __cxa_free_exception}. */
    RuntimeState free(RuntimeState state) {
        return state.allocated().isEmpty() ? state : state.without(last(state.allocated()));
    }

    /** {@code _Unwind_DeleteException}. It is the unwinder's, and knows nothing of the uncaught count. */
    RuntimeState delete(RuntimeState state) {
        return state.flights().isEmpty() ? state : state.without(state.flying().id());
    }

    /** {@code __cxa_throw}. */
    RuntimeState throwAllocated(RuntimeState state, TypeSet types, long origin) {
        if (state.allocated().isEmpty()) {
            return raise(state, Kind.NATIVE, types, origin);
        }
        Thrown object = state.object(last(state.allocated())).withTypes(types);
        return launch(state.withAllocated(popped(state.allocated())), object).plusUncaught(1);
    }

    /**
     * A new object takes flight: from {@code _Unwind_RaiseException}, from {@code _Unwind_ForcedUnwind}, or out of a
     * callee. Only the C++ runtime's own throws count as uncaught.
     */
    RuntimeState raise(RuntimeState state, Kind kind, TypeSet types, long origin) {
        Thrown object = new Thrown(state.freeId(), kind, types, 0, false, origin);
        return launch(state, object).plusUncaught(object.isNative() ? 1 : 0);
    }

    /** {@code __cxa_rethrow}. libstdc++ counts the exception before it looks whether there is one, or whose it is. */
    RuntimeState rethrow(RuntimeState state) {
        int counted = runtime == CxxRuntime.LIBSTDCXX ? 1 : 0;
        if (state.caught().isEmpty()) {
            return state.plusUncaught(counted).terminate();
        }
        Thrown object = state.handled();
        if (object.isNative()) {
            return launch(state, object.withHandlers(-object.handlers())).plusUncaught(1);
        } else if (runtime == CxxRuntime.LIBCXXABI) {
            // It raises the object anew, so a forced unwind becomes an exception that needs a handler.
            object = new Thrown(object.id(), Kind.FOREIGN, unknown, 0, object.inherited(), object.origin());
        }
        return launch(state.withCaught(popped(state.caught())), object).plusUncaught(counted);
    }

    private static RuntimeState launch(RuntimeState state, Thrown object) {
        return state.with(object).withCaughtWith(0).withFlights(pushed(state.flights(), new Flight(object.id(), 0)));
    }

    /** {@code __cxa_begin_catch}. A foreign object has no link for the caught stack, so it must be alone there. */
    RuntimeState beginCatch(RuntimeState state) {
        if (state.flights().isEmpty()) {
            return RuntimeState.ANY;
        }
        Thrown object = state.flying();
        if (!object.isNative() && !state.caught().isEmpty()) {
            return state.terminate();
        }
        RuntimeState after = state.withFlights(popped(state.flights())).withCaughtWith(state.selector());
        if (state.caught().isEmpty() || state.handled().id() != object.id()) {
            after = after.withCaught(pushed(state.caught(), object.id()));
        }
        return object.isNative()
                ? after.with(object.withHandlers(Math.abs(object.handlers()) + 1))
                        .plusUncaught(-1)
                : after;
    }

    /** {@code __cxa_end_catch}. The last handler destroys the object, unless it was rethrown. */
    RuntimeState endCatch(RuntimeState state) {
        if (state.caught().isEmpty()) {
            return state;
        }
        Thrown object = state.handled();
        if (!object.isNative() || object.handlers() == 1) {
            return state.without(object.id());
        }
        int handlers = object.handlers() - Integer.signum(object.handlers());
        RuntimeState after = state.with(object.withHandlers(handlers));
        return handlers == 0 ? after.withCaught(popped(state.caught())) : after;
    }

    /** The search has found no handler. The terminate handler runs as if it had caught the exception. */
    RuntimeState unhandled(RuntimeState state) {
        return beginCatch(state).terminate();
    }

    /** The personality routine ends the program. */
    RuntimeState forbidden(RuntimeState state) {
        boolean catches = state.flying().isNative() || runtime == CxxRuntime.LIBCXXABI;
        return catches ? unhandled(state) : state.terminate();
    }
}
