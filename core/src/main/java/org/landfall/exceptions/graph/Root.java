package org.landfall.exceptions.graph;

/** Why a function can be on the stack with none of the program's frames above it. From most to least certain. */
public enum Root {
    MAIN,
    THREAD,
    INITIALISER,
    AT_EXIT,
    SIGNAL,
    ENTRY_POINT,
    /** A library's export, whose callers are not known and may catch anything. */
    EXPORT,
    /** Code outside the analysis may hold its address, call it on any thread, and catch anything. */
    CALLBACK,
    /** Nothing that is known calls it. */
    UNCALLED
}
