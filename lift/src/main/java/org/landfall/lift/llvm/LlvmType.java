package org.landfall.lift.llvm;

/** An LLVM number type, or a vector of one. */
public record LlvmType(boolean floating, int laneBits, int lanes) {
    public static final LlvmType BIT = integer(1);
    public static final LlvmType WORD = integer(64);
    public static final LlvmType VECTOR = integers(128, 2);

    public static LlvmType integer(int bits) {
        return new LlvmType(false, bits, 1);
    }

    public static LlvmType integers(int bits, int lanes) {
        return new LlvmType(false, bits / lanes, lanes);
    }

    public static LlvmType floats(int bits, int lanes) {
        return new LlvmType(true, bits / lanes, lanes);
    }

    /** The type for {@code bits} of data that is moved without being interpreted. */
    public static LlvmType storage(int bits) {
        return bits == VECTOR.bits() ? VECTOR : integer(bits);
    }

    public int bits() {
        return laneBits * lanes;
    }

    LlvmType lane() {
        return new LlvmType(floating, laneBits, 1);
    }

    /** Whether a Java {@code long} can stand for a value of this type. */
    boolean isSmallInteger() {
        return !floating && lanes == 1 && laneBits <= Long.SIZE;
    }

    /** As the names of intrinsics spell it. */
    String suffix() {
        return (lanes == 1 ? "" : "v" + lanes) + (floating ? "f" : "i") + laneBits;
    }

    @Override
    public String toString() {
        String floatName = laneBits == Float.SIZE ? "float" : "double";
        String lane = floating ? floatName : "i" + laneBits;
        return lanes == 1 ? lane : "<" + lanes + " x " + lane + ">";
    }
}
