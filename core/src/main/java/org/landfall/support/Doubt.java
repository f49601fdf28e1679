package org.landfall.support;

/** Why the edges of a function, or the landings of what passes it, may be incomplete. */
public enum Doubt {
    UNRESOLVED_TRANSFER,
    UNDECODABLE_CODE,
    DAMAGED_CALL_FRAME,
    DAMAGED_EXCEPTION_TABLE,
    /** Relocations, dynamic symbols or their versions are damaged, so any call may have lost its target. */
    DAMAGED_LOADER_TABLE,
    LIMIT,
    FAILED_PASS
}
