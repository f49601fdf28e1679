package org.landfall.exceptions.link;

/** The functions that a program hands to its runtime for one purpose. They are known only once all is linked. */
enum Registry {
    /** The destructors of exceptions. */
    DESTRUCTORS,
    SIGNAL_HANDLERS,
    EXIT_HANDLERS,
    FORK_HANDLERS,
    /** New handlers, and replacements of {@code operator new}. */
    ALLOCATORS,
    /** The functions that the C++ runtime is given to call. */
    RUNTIME_CALLBACKS
}
