package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The condition register, the special registers, and system calls. */
record Control(Operands in) {
    /** The extended opcode of addpcis. */
    static final int ADD_TO_NEXT_ADDRESS = 2;

    private static final int SELECT = 15;
    private static final int XER = 1;
    private static final int LR = 8;
    private static final int CTR = 9;
    private static final int CARRY_IN_XER = 29;
    private static final int SUMMARY_BITS = 0x11111111;
    private static final int ONE_FIELD = 20;

    /** Clobbers what Linux may change, except r3, the result, and r0, where the analyses read the call's number. */
    void systemCall() {
        for (int register = 4; register <= 12; register++) {
            in.forget(register);
        }
        in.forget(Registers.COUNTER);
        in.forget(Registers.CARRY);
        in.forgetField(0);
    }

    /** Primary opcode 19, without its branches. */
    void conditionLogic(Ops ops, Decoded outline) {
        int code = field(in.word, 10, 1);
        if (code == 0) { // mcrf
            for (int bit = Registers.LT; bit <= Registers.EQ; bit++) {
                in.setConditionBit(4 * in.targetField() + bit, in.conditionBit((in.a() & ~3) + bit));
            }
        } else if (code % 32 == ADD_TO_NEXT_ADDRESS) {
            int upper = (in.word & 0xffc1) | in.a() << 1;
            ops.put(in.t(), ops.withConstant(Op.ADD, ops.address(Operands.BITS, outline.next()), upper << 16));
        } else if (code % 32 == 1) {
            in.setConditionBit(in.t(), combine(ops, code));
        } else if (outline.flow == FlowKind.RETURN) {
            ops.target(ops.unknown(Operands.BITS));
        }
    }

    private int combine(Ops ops, int code) {
        int left = in.conditionBit(in.a());
        int right = in.conditionBit(in.b());
        boolean same = in.a() == in.b();
        return switch (code) {
            case 257 -> ops.binary(Op.AND, left, right); // crand
            case 129 -> ops.binary(Op.AND, left, ops.not(right)); // crandc
            case 225 -> ops.not(ops.binary(Op.AND, left, right)); // crnand
            case 449 -> ops.binary(Op.OR, left, right); // cror
            case 417 -> ops.binary(Op.OR, left, ops.not(right)); // crorc
            case 33 -> ops.not(ops.binary(Op.OR, left, right)); // crnor
            case 193 -> same ? ops.constant(1, 0) : ops.binary(Op.XOR, left, right); // crxor
            case 289 -> same ? ops.constant(1, 1) : ops.not(ops.binary(Op.XOR, left, right)); // creqv
            default -> ops.unknown(1);
        };
    }

    /** Returns false, having emitted nothing, for an extended opcode of another group. */
    boolean move(Ops ops, int code) {
        int special = in.b() << 5 | in.a();
        switch (code % 32 == SELECT ? SELECT : code) {
            case SELECT -> { // isel
                int ifTrue = in.a() == 0 ? in.constant(0) : in.valueA();
                ops.put(in.t(), ops.select(in.conditionBit(code / 32), ifTrue, in.valueB()));
            }
            case 19 -> ops.put(in.t(), packConditions(ops)); // mfcr
            case 144 -> unpackConditions(ops); // mtcrf
            case 339 -> ops.put(in.t(), readSpecial(ops, special)); // mfspr
            case 467 -> writeSpecial(ops, special); // mtspr
            default -> {
                return false;
            }
        }
        return true;
    }

    private boolean selects(int conditionField) {
        return isSet(in.word, 19 - conditionField);
    }

    /** mfocrf and mtocrf must select exactly one field. */
    private boolean hasUndefinedResult() {
        return isSet(in.word, ONE_FIELD) && Integer.bitCount(field(in.word, 19, 12)) != 1;
    }

    /** mfocrf leaves the bits of the other fields undefined. */
    private int packConditions(Ops ops) {
        int undefined = SUMMARY_BITS;
        int value = in.constant(0);
        for (int number = 0; number < Operands.BITS; number++) {
            if (hasUndefinedResult() || (isSet(in.word, ONE_FIELD) && !selects(number / 4))) {
                undefined |= 1 << (31 - number);
            } else if (number % 4 != Registers.SO) {
                int bit = ops.resize(Operands.BITS, in.conditionBit(number));
                value = ops.binary(Op.OR, value, ops.withConstant(Op.SHIFT_LEFT, bit, 31 - number));
            }
        }
        return ops.binary(Op.OR, value, ops.withConstant(Op.AND, ops.unknown(Operands.BITS), undefined));
    }

    private void unpackConditions(Ops ops) {
        for (int number = 0; number < Operands.BITS; number++) {
            if (hasUndefinedResult()) {
                in.setConditionBit(number, ops.unknown(1));
            } else if (selects(number / 4)) {
                in.setConditionBit(number, sourceBit(ops, 31 - number));
            }
        }
    }

    private int sourceBit(Ops ops, int position) {
        return ops.resize(1, ops.withConstant(Op.SHIFT_RIGHT, in.valueT(), position));
    }

    private int readSpecial(Ops ops, int special) {
        return switch (special) {
            case LR -> in.get(Registers.LINK);
            case CTR -> in.get(Registers.COUNTER);
            default -> ops.unknown(Operands.BITS);
        };
    }

    private void writeSpecial(Ops ops, int special) {
        switch (special) {
            case LR -> ops.put(Registers.LINK, in.valueT());
            case CTR -> ops.put(Registers.COUNTER, in.valueT());
            case XER -> ops.put(Registers.CARRY, sourceBit(ops, CARRY_IN_XER));
            default -> in.consume(in.t());
        }
    }
}
