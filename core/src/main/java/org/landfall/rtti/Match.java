package org.landfall.rtti;

/** Whether a handler takes an exception. */
public enum Match {
    NO,
    /** It depends on a type that is not known in full. */
    MAYBE,
    YES;

    static Match of(boolean matches) {
        return matches ? YES : NO;
    }
}
