package org.landfall.ir;

/**
 * The operations. Each takes earlier operations as operands and has a width in bits; arithmetic wraps at that width.
 * Registers are read and written whole, so a front end spells out what a write to part of one does.
 * A shift by the width or more shifts every bit out.
 *
 * <p>Those from {@link #THREAD_POINTER} to {@link #OUTPUT}, and from {@link #PUT_EXTRA} on, appear only in an
 * {@linkplain Ops#exact exact} buffer. There, arithmetic may also work on {@linkplain Ops#lanesOf lanes}.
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
    THREAD_POINTER(0),
    /** Reads a register outside the ABI's numbering, such as a vector register. */
    GET_EXTRA(0),
    COUNT_ONES(1),
    LEADING_ZEROS(1),
    TRAILING_ZEROS(1),
    BYTE_SWAP(1),
    /** High half, low half, divisor. Faults if the divisor is zero or the quotient does not fit. */
    UNSIGNED_DIVIDE(3),
    SIGNED_DIVIDE(3),
    /** The lane that the constant numbers. */
    EXTRACT(1),
    /** The first operand, with the second in the lane that the constant numbers. */
    INSERT(2),
    /** The operand in every lane. */
    SPLAT(1),
    /** Picks from the lanes of both operands, numbered on from the first through the second. */
    SHUFFLE(2),
    FLOAT_ADD(2),
    FLOAT_SUBTRACT(2),
    FLOAT_MULTIPLY(2),
    FLOAT_DIVIDE(2),
    FLOAT_SQUARE_ROOT(1),
    FLOAT_EQUAL(2),
    FLOAT_LESS(2),
    FLOAT_AT_MOST(2),
    FLOAT_UNORDERED(2),
    FLOAT_RESIZE(1),
    INTEGER_TO_FLOAT(1),
    /** Rounds towards zero. What does not fit becomes the most negative integer. */
    FLOAT_TO_INTEGER(1),
    /** Address, value. Combines it into memory by the operation whose ordinal is the constant; gives the old value. */
    ATOMIC_UPDATE(2),
    ATOMIC_EXCHANGE(2),
    /** Address, expected value, new value. Gives what was there. */
    COMPARE_EXCHANGE(3),
    /**
     * Two addresses, and a count as for {@link #COPY}. Gives how many pairs are compared until one differs. The
     * constant is the width of an element, negated if an equal pair ends the search instead.
     */
    COMPARE_MEMORY(3),
    /** Address, value, count. As {@link #COMPARE_MEMORY}, against one value. */
    SCAN_MEMORY(3),
    /** What the last {@link #MACHINE_CODE} left in the place that the text names. */
    OUTPUT(0),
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
    CONDITION(1),
    PUT_EXTRA(1),
    /** Destination, source, count. Copies one element of the width at a time, downwards if the count is negative. */
    COPY(3),
    /** Destination, value, count. */
    FILL(3),
    FENCE(0),
    /** The next {@link #MACHINE_CODE} needs the value in the place that the text names. */
    INPUT(1),
    /** An instruction that only the processor can carry out. The text is its assembly source. */
    MACHINE_CODE(0),
    /** The instruction has no exact form. The text says why. */
    REFUSE(0);

    private final int operands;

    Op(int operands) {
        this.operands = operands;
    }

    public int operands() {
        return operands;
    }

    /** Whether the operation changes the machine instead of giving a value. */
    public boolean isEffect() {
        return ordinal() >= PUT.ordinal();
    }
}
