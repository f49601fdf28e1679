package org.landfall.image;

/**
 * An entry of a symbol table.
 *
 * @param version the symbol version, or empty
 * @param library for an import, the file that its version belongs to, or empty
 * @param exported whether other files can bind to this definition
 * @param hiddenVersion whether only references that name the version bind to it
 */
public record Symbol(
        String name,
        long address,
        long size,
        Kind kind,
        Binding binding,
        boolean defined,
        boolean exported,
        String version,
        String library,
        boolean hiddenVersion) {

    public enum Kind {
        UNTYPED,
        OBJECT,
        FUNCTION,
        IFUNC,
        /** Sections, files and thread-local variables, whose values are not addresses of their own. */
        OTHER
    }

    /** In the order in which one of several names for an address is preferred. */
    public enum Binding {
        GLOBAL,
        WEAK,
        LOCAL
    }

    public boolean isCode() {
        return kind == Kind.FUNCTION || kind == Kind.IFUNC;
    }
}
