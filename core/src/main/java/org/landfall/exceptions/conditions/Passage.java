package org.landfall.exceptions.conditions;

import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;

/**
 * One way for exceptions to come out of a site. An exit is a frame with a guard; one without a guard has its frame's
 * id.
 *
 * @param callee null for those that start at the site
 * @param below the exit of the callee that they have left by
 * @param exit the one of the site's own frame that they go on to
 */
public record Passage(@Nullable Frame callee, int below, int exit, TypeSet types) {
    public static final int NONE = -1;
}
