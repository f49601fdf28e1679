package org.landfall;

import org.landfall.exceptions.graph.Tier;

/**
 * The tier that supports a call edge, a landing or a verdict. Each tier contains the one before. None says that an
 * input exists which takes the branches on the way.
 */
public enum Confidence {
    /** It needs only exact calls, and a type that is known. */
    CERTAIN,
    /** Each indirect call on the way has evidence for its target. This is a guess: it may lack what can happen. */
    LIKELY,
    /** Nothing rules it out. */
    BOUNDED;

    /** Whether this tier is {@code other} or a better one. */
    public boolean isAtLeast(Confidence other) {
        return compareTo(other) <= 0;
    }

    static Confidence of(Tier tier) {
        return switch (tier) {
            case CERTAIN -> CERTAIN;
            case LIKELY -> LIKELY;
            case BOUNDED -> BOUNDED;
        };
    }

    Tier tier() {
        return switch (this) {
            case CERTAIN -> Tier.CERTAIN;
            case LIKELY -> Tier.LIKELY;
            case BOUNDED -> Tier.BOUNDED;
        };
    }
}
