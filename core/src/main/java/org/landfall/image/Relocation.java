package org.landfall.image;

/**
 * What the loader writes at {@code address}, whatever table and architecture it came from.
 *
 * @param value a link-time address; an import has the address that {@link Imports} gives it
 */
public record Relocation(long address, Kind kind, long value) {
    public enum Kind {
        /** A pointer in data. */
        POINTER,
        /** A pointer in the global offset table, which code loads to use or to call a symbol. */
        GOT_SLOT,
        /** A pointer that only an import stub jumps through. */
        JUMP_SLOT,
        /** The result of calling {@code value}, an IFUNC resolver. */
        RESOLVER,
        /** A copy of the imported object {@code value}. */
        COPY,
        /** The target of the direct call or jump that the address lies in. Only code that is not shareable has these. */
        BRANCH,
        /** Half of an address, in the 16 bits of an instruction. {@code value} is those bits. */
        HALF,
        /** Something that is not an address, such as a thread-local offset. */
        OPAQUE
    }

    /** Whether the word holds {@code value} once the file is loaded. */
    public boolean writesValue() {
        return kind == Kind.POINTER || kind == Kind.GOT_SLOT || kind == Kind.JUMP_SLOT;
    }
}
