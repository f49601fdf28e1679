package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;
import static org.landfall.isa.fixed.Words.low;
import static org.landfall.isa.fixed.Words.signedField;

import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The four branch instructions, each of which may also set the link register. */
record Branches(Operands in) {
    private static final int CONDITIONAL = 16;
    private static final int UNCONDITIONAL = 18;
    private static final int THROUGH_REGISTER = 19;
    private static final int TO_LINK = 16;
    private static final int TO_COUNTER = 528;
    private static final int TO_TARGET_REGISTER = 560;

    // The bits of the BO field.
    private static final int IGNORES_CONDITION = 25;
    private static final int WANTS_TRUE = 24;
    private static final int IGNORES_COUNTER = 23;
    private static final int WANTS_ZERO = 22;

    /** {@code bcl 20,31}, which the architecture sets aside for reading the program counter. */
    private static final int READS_COUNTER = 0x429f;

    static boolean isBranch(int word) {
        int primary = word >>> 26;
        int code = field(word, 10, 1);
        return primary == CONDITIONAL
                || primary == UNCONDITIONAL
                || (primary == THROUGH_REGISTER
                        && (code == TO_LINK || code == TO_COUNTER || code == TO_TARGET_REGISTER));
    }

    private static boolean isConditional(int word) {
        return word >>> 26 != UNCONDITIONAL && !(isSet(word, IGNORES_CONDITION) && isSet(word, IGNORES_COUNTER));
    }

    static void outline(int word, Decoded outline) {
        if (word >>> 26 != THROUGH_REGISTER) {
            outlineDirect(word, outline);
        } else if (isBranch(word)) {
            FlowKind unlinked = field(word, 10, 1) == TO_LINK ? FlowKind.RETURN : FlowKind.INDIRECT_JUMP;
            outline.flow = isSet(word, 0) ? FlowKind.INDIRECT_CALL : unlinked;
            outline.conditional = isConditional(word);
        } else if (field(word, 5, 1) == Control.ADD_TO_NEXT_ADDRESS) {
            outline.partialAddress = true;
        } else {
            outline.flow = switch (field(word, 10, 1)) {
                case 18, 38, 39, 50, 51, 82, 102, 146, 274, 306 -> FlowKind.RETURN; // rfi and its relatives
                case 0, 33, 129, 193, 225, 257, 289, 417, 449 -> FlowKind.NEXT; // condition logic
                case 150, 198, 370, 402, 434, 466, 498 -> FlowKind.NEXT; // isync, halting and power saving
                default -> FlowKind.INVALID;
            };
        }
    }

    private static void outlineDirect(int word, Decoded outline) {
        long offset = 4L * signedField(word, word >>> 26 == CONDITIONAL ? 15 : 25, 2);
        outline.target = (offset + (isSet(word, 1) ? 0 : outline.address)) & low(Operands.BITS);
        if (!isSet(word, 0)) {
            outline.flow = isConditional(word) ? FlowKind.BRANCH : FlowKind.JUMP;
        } else if (outline.target == outline.next()) {
            outline.partialAddress = true;
        } else if (word >>> 16 == READS_COUNTER) {
            outline.partialAddress = true;
            outline.flow = FlowKind.JUMP;
        } else {
            outline.flow = FlowKind.CALL;
            outline.conditional = isConditional(word);
        }
    }

    void lower(Ops ops, Decoded outline) {
        int word = in.word;
        if (word >>> 26 == THROUGH_REGISTER) {
            // The processor ignores the two low bits, which are clear in any code address.
            ops.target(
                    switch (field(word, 10, 1)) {
                        case TO_LINK -> in.get(Registers.LINK);
                        case TO_COUNTER -> in.get(Registers.COUNTER);
                        default -> ops.unknown(Operands.BITS);
                    });
        }
        if (isConditional(word)) {
            int taken = condition(ops);
            if (outline.flow != FlowKind.NEXT) {
                ops.condition(taken);
            }
        }
        if (isSet(word, 0)) {
            ops.put(Registers.LINK, ops.address(Operands.BITS, outline.next()));
        }
    }

    private int condition(Ops ops) {
        if (isSet(in.word, IGNORES_COUNTER)) {
            return testBit(ops);
        }
        int remaining = ops.withConstant(Op.ADD, in.get(Registers.COUNTER), -1);
        ops.put(Registers.COUNTER, remaining);
        int zero = ops.isZero(remaining);
        int counted = isSet(in.word, WANTS_ZERO) ? zero : ops.not(zero);
        return isSet(in.word, IGNORES_CONDITION) ? counted : ops.binary(Op.AND, counted, testBit(ops));
    }

    private int testBit(Ops ops) {
        int bit = in.conditionBit(in.a());
        return isSet(in.word, WANTS_TRUE) ? bit : ops.not(bit);
    }
}
