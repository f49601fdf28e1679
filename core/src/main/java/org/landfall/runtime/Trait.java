package org.landfall.runtime;

/** What a library function does besides throwing and calling its arguments. {@code functions.txt} explains each. */
public enum Trait {
    CANCELLABLE,
    CANCELS_ANYWHERE,
    RESERVED,
    FORMATS,
    REPORTS,
    EXITS,
    FORKS,
    HOOKS_STREAMS,
    HOOKS_FORMATS,
    HOOKS_REPORTS
}
