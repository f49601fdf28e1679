package org.landfall;

import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.EdgeKind;

/** A way out of a block: to an address in the same file, or to an import. */
public final class Edge {
    public enum Kind {
        /** To the next instruction; after a call, when it returns. */
        FALLTHROUGH,
        JUMP,
        /** A conditional jump, taken. */
        BRANCH,
        CALL,
        TAILCALL,
        /** To the landing pad that the exception table names. */
        UNWIND;

        static Kind of(EdgeKind kind) {
            return switch (kind) {
                case FALLTHROUGH -> FALLTHROUGH;
                case JUMP -> JUMP;
                case BRANCH -> BRANCH;
                case UNWIND -> UNWIND;
            };
        }
    }

    private final Kind kind;
    private final long target;
    private final @Nullable String importName;
    private final boolean unreachable;

    private Edge(Kind kind, long target, @Nullable String importName, boolean unreachable) {
        this.kind = kind;
        this.target = target;
        this.importName = importName;
        this.unreachable = unreachable;
    }

    static Edge to(Kind kind, long target) {
        return new Edge(kind, target, null, false);
    }

    static Edge toImport(Kind kind, String name) {
        return new Edge(kind, 0, name, false);
    }

    static Edge toNoCode(long target) {
        return new Edge(Kind.JUMP, target, null, true);
    }

    public Kind kind() {
        return kind;
    }

    /** Empty for an edge to an import. */
    public OptionalLong target() {
        return importName == null ? OptionalLong.of(target) : OptionalLong.empty();
    }

    /** The mangled symbol, for an edge to an import. */
    public Optional<String> importName() {
        return Optional.ofNullable(importName);
    }

    /** Whether this is a jump table's entry for a case that cannot happen. No block of the function starts there. */
    public boolean isUnreachable() {
        return unreachable;
    }
}
