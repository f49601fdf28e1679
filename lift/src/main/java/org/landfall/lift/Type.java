package org.landfall.lift;

/** An LLVM number type, or a vector of one. */
record Type(boolean floating, int laneBits, int lanes) {
    static final Type BIT = integer(1);
    static final Type WORD = integer(64);
    static final Type VECTOR = integers(128, 2);

    static Type integer(int bits) {
        return new Type(false, bits, 1);
    }

    static Type integers(int bits, int lanes) {
        return new Type(false, bits / lanes, lanes);
    }

    static Type floats(int bits, int lanes) {
        return new Type(true, bits / lanes, lanes);
    }

    /** How a value that is only moved is held. */
    static Type storage(int bits) {
        return bits == VECTOR.bits() ? VECTOR : integer(bits);
    }

    int bits() {
        return laneBits * lanes;
    }

    Type lane() {
        return new Type(floating, laneBits, 1);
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
