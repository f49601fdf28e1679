package org.landfall.exceptions.findings;

/** Why an exception ends the program, in the order of a report. */
public enum Cause {
    LEAVES_MAIN,
    LEAVES_THREAD,
    LEAVES_INITIALISER,
    LEAVES_EXIT_HANDLER,
    LEAVES_SIGNAL_HANDLER,
    LEAVES_C_EXPORT,
    NOEXCEPT,
    SPECIFICATION,
    DURING_UNWINDING,
    NOTHING_CAUGHT,
    NO_CALL_FRAME,
    HANDLER_TERMINATES,
    JOINABLE_THREAD,
    SWALLOWED_CANCELLATION,
    TWO_UNWINDERS
}
