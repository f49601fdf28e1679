package org.landfall.exceptions.states;

import org.jspecify.annotations.Nullable;

/**
 * An instruction, or a point that joins many edges so that their product is never listed.
 *
 * @param node the function or set of targets that it belongs to, if any
 */
public record Vertex(Kind kind, @Nullable FrameNode node, long address) {
    static final Vertex START = new Vertex(Kind.START, null, 0);
    static final Vertex GOOD = new Vertex(Kind.GOOD, null, 0);
    static final Vertex BAD = new Vertex(Kind.BAD, null, 0);
    static final Vertex OUTSIDE = new Vertex(Kind.OUTSIDE, null, 0);
    static final Vertex UNRESOLVED = new Vertex(Kind.UNRESOLVED, null, 0);
    static final Vertex LONG_JUMP = new Vertex(Kind.LONG_JUMP, null, 0);
    static final Vertex ANY_FUNCTION = new Vertex(Kind.ANY_FUNCTION, null, 0);

    public enum Kind {
        INSTRUCTION,
        TARGETS,
        RETURN,
        UNWIND,
        START,
        GOOD,
        BAD,
        OUTSIDE,
        UNRESOLVED,
        LONG_JUMP,
        ANY_FUNCTION
    }
}
