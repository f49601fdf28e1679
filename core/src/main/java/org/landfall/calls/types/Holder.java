package org.landfall.calls.types;

import java.util.Set;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;

/**
 * The places that hold function pointers of one type, under one member or variable name. Records that share a member's
 * name and type share its holder, which covers C's habit of casting between records that begin alike.
 *
 * @param signature a {@link Signature#key}
 * @param shape that of the signature, as {@link #shapeOf} gives it; empty for a method
 * @param field a name, or one of the constants here
 */
public record Holder(String signature, String shape, String field) {
    /**
     * Variables without a holder of their own, and what indirect calls pass. They may hold every function of the type.
     */
    public static final String UNNAMED = "";

    /** The pointers that went where they cannot be followed, and so may turn up in any field of their type. */
    public static final String STRAYS = "?";

    /** All the places of the type together, for a pointer that comes from an unknown one. */
    public static final String ANY = "*";

    /** No place: it marks a pointer that a variable of this other type was seen to hold. */
    public static final String CAST = "=";

    /** No place: the functions that are declared with the type. */
    public static final String DECLARED = "!";

    private static final String OF_FUNCTION = "@";

    /** The name of the holder for one argument word of a function; -1 stands for its result. */
    static String ofFunction(long entry, int word) {
        return OF_FUNCTION + Long.toHexString(entry) + " " + word;
    }

    public static Holder of(AbstractType callable) {
        return of(callable.type().signature(), callable.field());
    }

    public static Holder of(Signature signature, String field) {
        return new Holder(signature.key(), signature.isMethod() ? "" : shapeOf(signature), field);
    }

    /** Another holder of the same type. */
    public Holder named(String other) {
        return new Holder(signature, shape, other);
    }

    public boolean isField() {
        return !Set.of(UNNAMED, STRAYS, ANY, CAST, DECLARED).contains(field) && !field.startsWith(OF_FUNCTION);
    }

    /** The kinds of the result and of each parameter, a letter each. Pointers to different types have one letter. */
    public static String shapeOf(Signature signature) {
        StringBuilder shape = new StringBuilder().append(letter(signature.result()));
        signature.parameters().forEach(parameter -> shape.append(letter(parameter)));
        return shape.toString();
    }

    private static char letter(DataType type) {
        return switch (type.kind()) {
            case VOID -> 'v';
            case INTEGER -> 'i';
            case FLOAT -> 'f';
            case POINTER -> 'p';
            default -> 'o';
        };
    }
}
