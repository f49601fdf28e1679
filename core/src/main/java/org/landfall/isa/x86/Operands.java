package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.MemorySize;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Reads and writes the operands of the current instruction: parts of registers, memory and immediates. */
final class Operands {
    private final Instruction raw;
    private final int wordBits;

    /** The old value of the memory operand, if an atomic operation has already updated it; else -1. */
    private int exchanged = -1;

    Operands(Instruction raw, int wordBits) {
        this.raw = raw;
        this.wordBits = wordBits;
    }

    /** The IR register that holds an iced general register. */
    static int whole(int register) {
        return Register.getFullRegister(register) - Register.RAX;
    }

    private static boolean isHighByte(int register) {
        return register >= Register.AH && register <= Register.BH;
    }

    /** Whether every operand is a general register, plain memory or an immediate. */
    boolean allInteger() {
        for (int operand = 0; operand < raw.getOpCount(); operand++) {
            int kind = raw.getOpKind(operand);
            boolean stringMemory = kind >= OpKind.MEMORY_SEG_SI && kind < OpKind.MEMORY;
            if (stringMemory || (kind == OpKind.REGISTER && !Register.isGPR(raw.getOpRegister(operand)))) {
                return false;
            }
        }
        return true;
    }

    boolean sameRegisterTwice() {
        return raw.getOp0Kind() == OpKind.REGISTER
                && raw.getOp1Kind() == OpKind.REGISTER
                && raw.getOp0Register() == raw.getOp1Register();
    }

    /** The width of a register or memory operand. */
    int width(int operand) {
        return raw.getOpKind(operand) == OpKind.REGISTER
                ? 8 * Register.getSize(raw.getOpRegister(operand))
                : memoryWidth();
    }

    int memoryWidth() {
        return 8 * MemorySize.getSize(raw.getMemorySize());
    }

    /** An immediate takes the width of the first operand. */
    int read(Ops ops, int operand) {
        return switch (raw.getOpKind(operand)) {
            case OpKind.REGISTER -> readRegister(ops, raw.getOpRegister(operand));
            case OpKind.MEMORY -> exchanged >= 0 ? exchanged : ops.load(width(operand), address(ops));
            default -> ops.constant(operand == 0 ? wordBits : width(0), raw.getImmediate(operand));
        };
    }

    void write(Ops ops, int operand, int value) {
        if (raw.getOpKind(operand) == OpKind.REGISTER) {
            writeRegister(ops, raw.getOpRegister(operand), value);
        } else if (exchanged < 0) {
            ops.store(address(ops), value);
        }
    }

    /** Runs {@code lowering} such that reads of the memory operand give {@code old}, and writes to it are dropped. */
    void withExchanged(int old, Runnable lowering) {
        exchanged = old;
        lowering.run();
        exchanged = -1;
    }

    /** The count of a shift, masked as the processor does, at the width of the first operand. */
    int shiftCount(Ops ops, int operand) {
        int width = width(0);
        int mask = width == 64 ? 63 : 31;
        if (raw.getOpKind(operand) != OpKind.REGISTER) {
            return ops.constant(width, raw.getImmediate(operand) & mask);
        }
        return ops.withConstant(Op.AND, ops.resize(width, read(ops, operand)), mask);
    }

    int readRegister(Ops ops, int register) {
        int value = ops.get(wordBits, whole(register));
        if (isHighByte(register)) {
            value = ops.withConstant(Op.SHIFT_RIGHT, value, 8);
        }
        return ops.resize(8 * Register.getSize(register), value);
    }

    /** A 32-bit write clears the upper half; narrower writes leave the other bits alone. */
    void writeRegister(Ops ops, int register, int value) {
        int width = ops.width(value);
        int word = ops.resize(wordBits, value);
        if (width < 32) {
            long written = (1L << width) - 1;
            if (isHighByte(register)) {
                word = ops.withConstant(Op.SHIFT_LEFT, word, 8);
                written <<= 8;
            }
            int kept = ops.withConstant(Op.AND, ops.get(wordBits, whole(register)), ~written);
            word = ops.binary(Op.OR, kept, word);
        }
        ops.put(whole(register), word);
    }

    /** If {@code condition} is false the register is unchanged: not even a 32-bit write clears its upper half. */
    void writeRegisterIf(Ops ops, int condition, int register, int value) {
        int before = ops.get(wordBits, whole(register));
        writeRegister(ops, register, value);
        ops.put(whole(register), ops.select(condition, ops.get(wordBits, whole(register)), before));
    }

    /** Where the memory operand is, its segment included. */
    int address(Ops ops) {
        int segment = raw.getSegmentPrefix();
        int offset = offset(ops);
        boolean threadLocal = segment == Register.FS || segment == Register.GS;
        if (!threadLocal) {
            return offset;
        }
        int base = ops.isExact() ? ops.apply(Op.THREAD_POINTER, wordBits, 0) : ops.unknown(wordBits);
        return ops.binary(Op.ADD, base, offset);
    }

    /** What {@code lea} computes. */
    int offset(Ops ops) {
        if (raw.isIPRelativeMemoryOperand()) {
            return ops.address(wordBits, raw.ipRelativeMemoryAddress());
        }
        int base = raw.getMemoryBase();
        int index = raw.getMemoryIndex();
        if (index != Register.NONE && !Register.isGPR(index)) {
            return ops.unknown(wordBits);
        }
        int sum = ops.constant(wordBits, raw.getMemoryDisplacement64());
        if (base != Register.NONE) {
            sum = ops.binary(Op.ADD, ops.resize(wordBits, readRegister(ops, base)), sum);
        }
        if (index != Register.NONE) {
            int value = ops.resize(wordBits, readRegister(ops, index));
            sum = ops.binary(Op.ADD, sum, ops.withConstant(Op.MULTIPLY, value, raw.getMemoryIndexScale()));
        }
        boolean narrow = wordBits == 64 && (Register.isGPR32(base) || Register.isGPR32(index));
        return narrow ? ops.resize(wordBits, ops.resize(32, sum)) : sum;
    }
}
