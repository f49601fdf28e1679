package org.landfall.lift;

import org.jspecify.annotations.Nullable;

/**
 * An LLVM value plus a constant that has not been added yet, so that moving the stack pointer emits nothing.
 *
 * @param base the value's text; empty for a plain constant
 * @param origin the value that this one is a zero extension or a splat of
 */
record Value(Type type, String base, long offset, @Nullable Value origin) {
    private static final String IMAGE = "@landfall.image";
    private static final String UNDEFINED = "undef";

    static Value named(Type type, String text) {
        return new Value(type, text, 0, null);
    }

    static Value constant(Type type, long value) {
        return new Value(type, "", wrap(type, value), null);
    }

    /** What a register holds when the ABI says nothing about it. */
    static Value undefined(Type type) {
        return named(type, UNDEFINED);
    }

    /** The address of a byte of the image, at run time. */
    static Value inImage(long offset) {
        return new Value(Type.WORD, IMAGE, offset, null);
    }

    static String imagePointer(long offset) {
        return "getelementptr (i8, ptr " + IMAGE + ", i64 " + offset + ")";
    }

    /** Constants are kept sign-extended. */
    private static long wrap(Type type, long value) {
        int spare = Math.max(0, Long.SIZE - type.bits());
        return value << spare >> spare;
    }

    Value plus(long amount) {
        return amount == 0 ? this : new Value(type, base, wrap(type, offset + amount), null);
    }

    Value from(Value source) {
        return new Value(type, base, offset, source);
    }

    boolean isConstant() {
        return base.isEmpty();
    }

    boolean is(long constant) {
        return isConstant() && offset == constant;
    }

    boolean isUndefined() {
        return base.equals(UNDEFINED);
    }

    boolean isInImage() {
        return base.equals(IMAGE);
    }

    long unsigned() {
        return type.bits() >= Long.SIZE ? offset : offset & ((1L << type.bits()) - 1);
    }
}
