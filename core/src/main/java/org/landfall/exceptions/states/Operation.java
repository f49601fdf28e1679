package org.landfall.exceptions.states;

import java.util.Map;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.runtime.Role;

/** The calls of the runtime that the graph replaces with a rule. */
enum Operation {
    NONE,
    ALLOCATE,
    FREE,
    DELETE,
    /** Hands the allocated object to an {@code exception_ptr}. */
    MAKE_POINTER,
    THROW,
    RETHROW,
    RETHROW_POINTER,
    RAISE,
    FORCE_UNWIND,
    RESUME,
    BEGIN_CATCH,
    END_CATCH,
    TERMINATE,
    CALL_UNEXPECTED,
    GET_IP,
    GET_REGION_START;

    /** These move no exception from one frame to another, so they have no role. */
    private static final Map<String, Operation> BY_NAME = Map.of(
            "__cxa_allocate_exception", ALLOCATE,
            "__cxa_free_exception", FREE,
            "_Unwind_DeleteException", DELETE,
            "_Unwind_GetIP", GET_IP,
            "_Unwind_GetIPInfo", GET_IP,
            "_Unwind_GetRegionStart", GET_REGION_START);

    static Operation of(LoadedModule module, long callee) {
        Role role = module.models().roleAt(callee);
        return switch (role) {
            case THROW -> THROW;
            case RETHROW -> RETHROW;
            case RETHROW_POINTER -> RETHROW_POINTER;
            case MAKE_POINTER -> MAKE_POINTER;
            case RAISE -> RAISE;
            case FORCE_UNWIND -> FORCE_UNWIND;
            case RESUME -> RESUME;
            case BEGIN_CATCH -> BEGIN_CATCH;
            case END_CATCH -> END_CATCH;
            case TERMINATE -> TERMINATE;
            case CALL_UNEXPECTED -> CALL_UNEXPECTED;
            default -> callee == 0 ? NONE : BY_NAME.getOrDefault(module.image().nameAt(callee), NONE);
        };
    }

    boolean throwsException() {
        return this == THROW || this == RETHROW || this == RETHROW_POINTER || this == RAISE;
    }
}
