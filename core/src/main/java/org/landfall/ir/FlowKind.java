package org.landfall.ir;

/** Where control goes after an instruction. */
public enum FlowKind {
    NEXT,
    JUMP,
    /** A conditional jump. */
    BRANCH,
    CALL,
    INDIRECT_JUMP,
    INDIRECT_CALL,
    RETURN,
    SYSTEM_CALL,
    /** Raises a signal after which a debugger or handler may continue with the next instruction. */
    BREAKPOINT,
    /** Faults every time. */
    TRAP,
    /** The bytes are not an instruction. */
    INVALID;

    public boolean isCall() {
        return this == CALL || this == INDIRECT_CALL;
    }

    public boolean isIndirect() {
        return this == INDIRECT_JUMP || this == INDIRECT_CALL;
    }
}
