package org.landfall.unwind.dwarf;

import java.util.Map;

/**
 * The unwinding rules from {@code address} on.
 *
 * @param cfaRegister the DWARF register that the canonical frame address is based on, or {@link #EXPRESSION}
 * @param registers the rule for each DWARF register that has one
 * @param argumentsSize the bytes of pushed arguments that the unwinder pops before it enters a pad
 */
public record FrameRow(
        long address, int cfaRegister, long cfaOffset, Map<Integer, Rule> registers, long argumentsSize) {
    public static final int EXPRESSION = -1;

    /**
     * How to find a register's value in the caller. The operand is an offset, a register or an expression's address.
     */
    public record Rule(Kind kind, long operand) {}

    public enum Kind {
        UNDEFINED,
        SAME,
        AT_OFFSET,
        IS_OFFSET,
        IN_REGISTER,
        AT_EXPRESSION,
        IS_EXPRESSION
    }
}
