package org.landfall.isa.x86;

import static org.landfall.isa.x86.ExtraRegisters.VECTOR_BITS;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.MemorySize;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Reads and writes the operands of an SSE instruction. */
record VectorOperands(Instruction raw, Operands operands) {
    static int splat(Ops ops, int width, int lanes, long value) {
        return ops.apply(Op.SPLAT, width, lanes, ops.constant(width / lanes, value));
    }

    static int zero(Ops ops) {
        return splat(ops, VECTOR_BITS, 2, 0);
    }

    boolean isVector(int operand) {
        return raw.getOpKind(operand) == OpKind.REGISTER && Register.isXMM(raw.getOpRegister(operand));
    }

    /** Iced's memory size describes the source's lanes even if the source is a register. */
    int lanes() {
        return MemorySize.getElementCount(raw.getMemorySize());
    }

    int immediate() {
        return raw.getImmediate8() & 0xff;
    }

    /** The whole of a register, or as much memory as the instruction reads. */
    int read(Ops ops, int operand) {
        return isVector(operand)
                ? ops.getExtra(VECTOR_BITS, raw.getOpRegister(operand) - Register.XMM0)
                : operands.read(ops, operand);
    }

    int readLow(Ops ops, int operand, int width) {
        int value = read(ops, operand);
        return ops.width(value) == VECTOR_BITS && width < VECTOR_BITS
                ? ops.extract(width, value, 0)
                : ops.resize(width, value);
    }

    /** Writes the first operand. A narrow value is zero-extended to the whole register. */
    void write(Ops ops, int value) {
        if (isVector(0)) {
            int whole = ops.width(value) == VECTOR_BITS ? value : ops.insert(zero(ops), 0, value);
            ops.putExtra(raw.getOp0Register() - Register.XMM0, whole);
        } else {
            operands.write(ops, 0, ops.resize(operands.width(0), value));
        }
    }

    /** Writes one lane of the first operand, and keeps the others. */
    void writeLane(Ops ops, int lane, int value) {
        write(ops, ops.width(value) == VECTOR_BITS ? value : ops.insert(read(ops, 0), lane, value));
    }
}
