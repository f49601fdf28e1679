package org.landfall.exceptions.findings;

import org.landfall.exceptions.graph.Tier;

/** Which call edges a path search follows. Each level includes the one before. */
enum Reach {
    /** Exact calls, and types whose match with each handler is known. */
    EXACT,
    /** Also the likely targets of indirect calls. */
    LIKELY,
    /** Also every target of a bounded call, and what conditions rule out. */
    BOUNDED,
    /** Also whatever an import may call back, and endings that are probably none. */
    ANY;

    Tier tier() {
        return this == EXACT ? Tier.CERTAIN : this == LIKELY ? Tier.LIKELY : Tier.BOUNDED;
    }
}
