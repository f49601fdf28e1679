package org.landfall.exceptions.graph;

/** A choice of the call edges that exceptions travel on. Each contains the one before. */
public enum Tier {
    /** The edges that are surely real. */
    CERTAIN,
    /** Also those to the likely targets of indirect calls. */
    LIKELY,
    /** Every edge that may be real. */
    BOUNDED
}
