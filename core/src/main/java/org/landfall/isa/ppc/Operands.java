package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.isa.fixed.WordOperands;

/** The fields of the instruction being lowered, and access to the registers that they name. */
final class Operands extends WordOperands {
    static final int BITS = 32;

    Operands() {
        super(BITS);
    }

    /** The target register, which is the source of stores and logical instructions. */
    int t() {
        return field(word, 25, 21);
    }

    int a() {
        return field(word, 20, 16);
    }

    int b() {
        return field(word, 15, 11);
    }

    int targetField() {
        return field(word, 25, 23);
    }

    /** The Rc bit, which makes the instruction compare its result with zero in CR0. */
    boolean records() {
        return isSet(word, 0);
    }

    int get(int register) {
        return ops.get(BITS, register);
    }

    int valueT() {
        return get(t());
    }

    int valueA() {
        return get(a());
    }

    int valueB() {
        return get(b());
    }

    int constant(long value) {
        return ops.constant(BITS, value);
    }

    int signedImmediate() {
        return constant((short) word);
    }

    /** As a base, register 0 stands for zero. */
    int basePlus(int offset) {
        return a() == 0 ? offset : ops.binary(Op.ADD, get(a()), offset);
    }

    int indexedAddress() {
        return basePlus(get(b()));
    }

    void result(int register, int value, boolean record) {
        ops.put(register, value);
        if (record) {
            compare(0, Op.SIGNED_LESS, value, constant(0));
        }
    }

    void compare(int field, Op less, int left, int right) {
        ops.put(Registers.condition(field, Registers.LT), ops.compare(less, left, right));
        ops.put(Registers.condition(field, Registers.GT), ops.compare(less, right, left));
        ops.put(Registers.condition(field, Registers.EQ), ops.compare(Op.EQUAL, left, right));
    }

    /** One of the 32 bits of the condition register, numbered from the most significant, as in instructions. */
    int conditionBit(int number) {
        return number % 4 == Registers.SO ? ops.unknown(1) : ops.get(1, Registers.condition(number / 4, number % 4));
    }

    void setConditionBit(int number, int value) {
        if (number % 4 != Registers.SO) {
            ops.put(Registers.condition(number / 4, number % 4), value);
        }
    }

    void consume(int register) {
        ops.consume(get(register));
    }

    /** For a load into a register that is not modelled. SP as the base does not let the frame's address escape. */
    void consumeBase() {
        if (a() != 0 && a() != Registers.SP) {
            consume(a());
        }
    }

    void forget(int register) {
        ops.put(register, ops.unknown(register >= Registers.CARRY ? 1 : BITS));
    }

    void forgetField(int field) {
        for (int bit = Registers.LT; bit <= Registers.EQ; bit++) {
            forget(Registers.condition(field, bit));
        }
    }
}
