package org.landfall.calls;

import org.landfall.dwarf.Signature;

/**
 * The places that hold function pointers of one type, under one member or variable name. Records that share a member's
 * name and type share its holder, which covers C's habit of casting between records that begin alike.
 *
 * @param signature a {@link Signature#key}
 */
record Holder(String signature, String field) {
    private static final String STRAY = "?";

    static Holder of(Fact callable) {
        return new Holder(callable.type().signature().key(), callable.field());
    }

    /** Every place of the type, parameters and results included. */
    static Holder anyOf(Signature signature) {
        return new Holder(signature.key(), "");
    }

    Holder anyOfType() {
        return new Holder(signature, "");
    }

    /** The pointers of this type that went where they cannot be followed, and so may turn up in any field. */
    Holder strays() {
        return new Holder(signature, STRAY);
    }

    boolean isStrays() {
        return field.equals(STRAY);
    }

    boolean isField() {
        return !field.isEmpty() && !isStrays();
    }
}
