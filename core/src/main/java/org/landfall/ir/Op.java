package org.landfall.ir;

/**
 * The operations. Each takes earlier operations as operands and has a width in bits; arithmetic wraps at that width.
 * Registers are read and written whole, so a front end spells out what a write to part of one does.
 */
public enum Op {
    CONSTANT(0),
    /** A link-time address that moves with the file when it is loaded. */
    ADDRESS(0),
    /** A value that the front end does not model. */
    UNKNOWN(0),
    GET(0),
    LOAD(1),
    ADD(2),
    SUBTRACT(2),
    MULTIPLY(2),
    AND(2),
    OR(2),
    XOR(2),
    SHIFT_LEFT(2),
    SHIFT_RIGHT(2),
    SIGNED_SHIFT_RIGHT(2),
    ZERO_EXTEND(1),
    SIGN_EXTEND(1),
    TRUNCATE(1),
    EQUAL(2),
    UNSIGNED_LESS(2),
    SIGNED_LESS(2),
    /** Whether the operand has an even number of bits set. */
    EVEN_PARITY(1),
    /** Condition, value if true, value if false. */
    SELECT(3),
    PUT(1),
    /** Address, value. */
    STORE(2),
    /** May write anything to memory near the address: as many bytes as the constant, or any number if that is 0. */
    CLOBBER(1),
    /** The value, or the memory at it, goes into state that the front end does not model. */
    CONSUME(1),
    /** Where the jump, call or return goes. */
    TARGET(1),
    /** Whether the branch is taken. */
    CONDITION(1);

    private final int operands;

    Op(int operands) {
        this.operands = operands;
    }

    public int operands() {
        return operands;
    }

    /** Whether the operation changes the machine instead of giving a value. */
    public boolean isEffect() {
        return compareTo(PUT) >= 0;
    }
}
