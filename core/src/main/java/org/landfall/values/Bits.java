package org.landfall.values;

import org.landfall.values.Term.Kind;

/** Arithmetic on concrete numbers and bit masks. */
public final class Bits {
    private Bits() {}

    public static long low(int bits) {
        return bits >= Long.SIZE ? -1 : (1L << bits) - 1;
    }

    public static boolean isLow(long mask) {
        return (mask & (mask + 1)) == 0;
    }

    /** The number of bits up to the highest that is set. */
    public static int length(long value) {
        return Long.SIZE - Long.numberOfLeadingZeros(value);
    }

    public static long signExtend(long value, int bits) {
        return value << (Long.SIZE - bits) >> (Long.SIZE - bits);
    }

    public static boolean below(long left, long right) {
        return Long.compareUnsigned(left, right) < 0;
    }

    /** Applies an operator; {@code bits} matters to the signed ones alone. */
    static long apply(Kind op, long left, long right, int bits) {
        return switch (op) {
            case ADD -> left + right;
            case MULTIPLY -> left * right;
            case AND -> left & right;
            case OR -> left | right;
            case XOR -> left ^ right;
            case SHIFT_LEFT -> below(right, Long.SIZE) ? left << right : 0;
            case SHIFT_RIGHT -> below(right, Long.SIZE) ? left >>> right : 0;
            case SIGNED_SHIFT_RIGHT -> left >> (below(right, Long.SIZE) ? right : Long.SIZE - 1);
            case EQUAL -> left == right ? 1 : 0;
            case UNSIGNED_LESS -> below(left, right) ? 1 : 0;
            case SIGNED_LESS -> signExtend(left, bits) < signExtend(right, bits) ? 1 : 0;
            default -> throw new IllegalArgumentException(op + " is not a binary operator");
        };
    }
}
