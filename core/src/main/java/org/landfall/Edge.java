package org.landfall;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.ir.EdgeKind;

/** A way out of a block: to an address in the same file, or to an import. Edges of one kind to one place are equal. */
public final class Edge extends View {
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

    /** To a function of the image, or to the import that {@code callee} stands for. */
    static Edge toCallee(Kind kind, long callee, Image image) {
        Symbol imported = image.imports().at(callee);
        return imported == null ? to(kind, callee) : new Edge(kind, 0, imported.name(), false);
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

    @Override
    Object key() {
        return List.of(kind, target, importName(), unreachable);
    }
}
