package org.landfall.lift.llvm;

import org.jspecify.annotations.Nullable;

/**
 * An LLVM value plus a constant that has not been added yet, so that moving the stack pointer emits nothing.
 *
 * @param base the value's text; empty for a plain constant
 * @param origin the value that this one is a zero extension or a splat of
 */
public record LlvmValue(
        LlvmType type, String base, long offset, @Nullable LlvmValue origin) {
    private static final String IMAGE = "@landfall.image";
    private static final String UNDEFINED = "undef";

    public static LlvmValue named(LlvmType type, String text) {
        return new LlvmValue(type, text, 0, null);
    }

    public static LlvmValue constant(LlvmType type, long value) {
        return new LlvmValue(type, "", wrap(type, value), null);
    }

    /** The content of a register that the ABI leaves unspecified. */
    public static LlvmValue undefined(LlvmType type) {
        return named(type, UNDEFINED);
    }

    /** The address of a byte of the image, at run time. */
    public static LlvmValue inImage(long offset) {
        return new LlvmValue(LlvmType.WORD, IMAGE, offset, null);
    }

    public static String imagePointer(long offset) {
        return "getelementptr (i8, ptr " + IMAGE + ", i64 " + offset + ")";
    }

    /** Constants are kept sign-extended. */
    private static long wrap(LlvmType type, long value) {
        int spare = Math.max(0, Long.SIZE - type.bits());
        return value << spare >> spare;
    }

    public LlvmValue plus(long amount) {
        return amount == 0 ? this : new LlvmValue(type, base, wrap(type, offset + amount), null);
    }

    LlvmValue from(LlvmValue source) {
        return new LlvmValue(type, base, offset, source);
    }

    boolean isConstant() {
        return base.isEmpty();
    }

    boolean is(long constant) {
        return isConstant() && offset == constant;
    }

    public boolean isUndefined() {
        return base.equals(UNDEFINED);
    }

    boolean isInImage() {
        return base.equals(IMAGE);
    }

    long unsigned() {
        return type.bits() >= Long.SIZE ? offset : offset & ((1L << type.bits()) - 1);
    }
}
