package org.landfall;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.states.FrameNode;
import org.landfall.exceptions.states.Vertex;

/** A vertex of a {@link StateGraph}: an instruction, an end, or a point where many edges meet. */
public final class StateVertex {
    public enum Kind {
        INSTRUCTION,
        /** A set of possible callees that calls share. */
        TARGETS,
        /** A function, or a member of a set, has returned. */
        RETURN,
        /** An exception has left a function, or a member of a set. */
        UNWIND,
        START,
        /** The program or thread ends in good order. */
        GOOD,
        /** The program terminates, aborts or traps. */
        BAD,
        /** A caller that is not in the graph. */
        OUTSIDE,
        /** The targets that a transfer may have besides those that are known. */
        UNRESOLVED,
        /** Between each {@code longjmp} and each return of {@code setjmp}. */
        LONG_JUMP,
        /** Code that is not analysed starts a function whose address is taken. */
        ANY_FUNCTION
    }

    private final Analysis analysis;
    private final Vertex vertex;

    StateVertex(Analysis analysis, Vertex vertex) {
        this.analysis = analysis;
        this.vertex = vertex;
    }

    public Kind kind() {
        return switch (vertex.kind()) {
            case INSTRUCTION -> Kind.INSTRUCTION;
            case TARGETS -> Kind.TARGETS;
            case RETURN -> Kind.RETURN;
            case UNWIND -> Kind.UNWIND;
            case START -> Kind.START;
            case GOOD -> Kind.GOOD;
            case BAD -> Kind.BAD;
            case OUTSIDE -> Kind.OUTSIDE;
            case UNRESOLVED -> Kind.UNRESOLVED;
            case LONG_JUMP -> Kind.LONG_JUMP;
            case ANY_FUNCTION -> Kind.ANY_FUNCTION;
        };
    }

    /** Unique in the graph, such as {@code 0x1130}, {@code 0x1130:unwind}, {@code targets7} or {@code bad}. */
    public String id() {
        FrameNode node = vertex.node();
        if (node == null) {
            return kindInWords();
        }
        String file = node.file() == 0 ? "" : "file" + node.file() + ":";
        if (vertex.kind() == Vertex.Kind.INSTRUCTION) {
            return file + "0x" + Long.toHexString(vertex.address());
        }
        String owner = node.frame().isJunction()
                ? "targets" + node.number()
                : file + "0x" + Long.toHexString(node.frame().function().entry());
        return vertex.kind() == Vertex.Kind.TARGETS ? owner : owner + ":" + kindInWords();
    }

    private String kindInWords() {
        return kind().name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** For an instruction. */
    public OptionalLong address() {
        return vertex.kind() == Vertex.Kind.INSTRUCTION ? OptionalLong.of(vertex.address()) : OptionalLong.empty();
    }

    /** Decodes the instruction again. */
    public Optional<Instruction> instruction() {
        return function()
                .filter(function -> address().isPresent())
                .map(function -> function.instructions(vertex.address(), vertex.address() + 1)
                        .get(0));
    }

    public Optional<Function> function() {
        return Optional.ofNullable(vertex.node())
                .map(FrameNode::frame)
                .filter(frame -> !frame.isJunction())
                .map(frame -> new Function(analysis, frame));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof StateVertex that && analysis == that.analysis && id().equals(that.id());
    }

    @Override
    public int hashCode() {
        return id().hashCode();
    }

    @Override
    public String toString() {
        return id();
    }
}
