package org.landfall.rtti;

/** Whether a handler takes an exception. */
public enum Match {
    NO,
    /** It depends on a type that is not known in full. */
    MAYBE,
    YES;

    /** The answer if it is not known which of two runtimes gives it. */
    public Match orElse(Match other) {
        return this == other ? this : MAYBE;
    }

    static Match of(boolean matches) {
        return matches ? YES : NO;
    }
}
