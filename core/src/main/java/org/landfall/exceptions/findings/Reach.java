package org.landfall.exceptions.findings;

/** Which call edges a path search follows. Each level includes the one before. */
enum Reach {
    /** Exact calls, and types whose match with each handler is known. */
    EXACT,
    /** Also every target of a bounded call. */
    BOUNDED,
    /** Also whatever an import may call back, and endings that are probably none. */
    ANY
}
