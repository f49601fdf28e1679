package org.landfall.exceptions.graph;

import org.landfall.exceptions.abi.TypeSet;

/**
 * What one frame does with each type that appears at a site, once its pads have run.
 *
 * @param searchPasses the types for which the search for a handler goes on to the caller
 * @param searchStops the types for which it ends here, and unwinding begins
 * @param searchAborts the types for which the personality routine ends the program during the search
 * @param leaves the types that unwind out of the frame
 * @param caught the types that a handler here takes
 * @param terminated the types that end the program here
 */
public record FrameEffect(
        TypeSet searchPasses,
        TypeSet searchStops,
        TypeSet searchAborts,
        TypeSet leaves,
        TypeSet caught,
        TypeSet terminated) {
    private static final TypeSet NONE = TypeSet.EMPTY;
    static final FrameEffect NOTHING = new FrameEffect(NONE, NONE, NONE, NONE, NONE, NONE);
}
