package org.landfall.exceptions.pads;

import java.util.List;

/**
 * The start of a handler, as one selector runs it. Clang begins the catch first and tests the selector afterwards, so
 * several clauses can share one call that begins them all.
 *
 * @param ruledOut the edges after the catch has begun that this selector does not take
 * @param blocks the blocks that run before {@code continuations}
 * @param continuations the blocks from which the selector no longer matters
 */
public record HandlerCode(List<Integer> ruledOut, int[] blocks, int[] continuations) {
    /** For handlers that do not look at the selector once they have begun. */
    static HandlerCode from(int[] catches) {
        return new HandlerCode(List.of(), new int[0], catches);
    }
}
