package org.landfall.calls.traced;

import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;

/** What tracing adds to the bounds of one call. */
public record TracedSite(SharedSet untyped, LikelyTargets likely) {}
