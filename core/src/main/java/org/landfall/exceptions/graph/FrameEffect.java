package org.landfall.exceptions.graph;

import org.landfall.exceptions.abi.TypeSet;

/**
 * What one frame does with each type that appears at a site, once its pads have run.
 *
 * @param searchPasses the types for which the search for a handler goes on to the caller
 * @param searchStops the types for which it ends here
 * @param leaves the types that unwind out of the frame
 * @param caught the types that a handler here takes
 * @param terminated the types that end the program here
 */
public record FrameEffect(
        TypeSet searchPasses, TypeSet searchStops, TypeSet leaves, TypeSet caught, TypeSet terminated) {
    static final FrameEffect NOTHING =
            new FrameEffect(TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY, TypeSet.EMPTY);
}
