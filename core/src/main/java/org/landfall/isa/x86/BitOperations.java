package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.ZERO;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Instructions that test, find, count or reorder bits. */
record BitOperations(Instruction raw, Operands operands, int wordBits) {
    boolean lower(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.BT, Mnemonic.BTS, Mnemonic.BTR, Mnemonic.BTC -> test(ops);
            case Mnemonic.BSF, Mnemonic.BSR -> scan(ops);
            case Mnemonic.TZCNT -> count(ops, Op.TRAILING_ZEROS);
            case Mnemonic.LZCNT -> count(ops, Op.LEADING_ZEROS);
            case Mnemonic.POPCNT -> count(ops, Op.COUNT_ONES);
            case Mnemonic.BSWAP -> operands.write(ops, 0, ops.unary(Op.BYTE_SWAP, operands.read(ops, 0)));
            case Mnemonic.MOVBE -> operands.write(ops, 0, ops.unary(Op.BYTE_SWAP, operands.read(ops, 1)));
            default -> {
                return false;
            }
        }
        return true;
    }

    private void test(Ops ops) {
        int width = operands.width(0);
        int position = operands.read(ops, 1);
        int bit = ops.binary(Op.SHIFT_LEFT, ops.constant(width, 1), ops.withConstant(Op.AND, position, width - 1));
        int old = raw.getOp0Kind() == OpKind.MEMORY ? inMemory(ops, position, bit) : inRegister(ops, bit);
        Flags.clobber(ops, raw.getRflagsModified());
        ops.put(CARRY, ops.not(ops.isZero(ops.binary(Op.AND, old, bit))));
    }

    private int inRegister(Ops ops, int bit) {
        int old = operands.read(ops, 0);
        if (raw.getMnemonic() != Mnemonic.BT) {
            operands.write(ops, 0, ops.binary(change(), old, mask(ops, bit)));
        }
        return old;
    }

    /** A bit offset in a register is signed, and can select a bit outside the memory operand. */
    private int inMemory(Ops ops, int position, int bit) {
        int width = operands.width(0);
        int address = operands.address(ops);
        if (raw.getOp1Kind() == OpKind.REGISTER) {
            int bytes = ops.withConstant(Op.SIGNED_SHIFT_RIGHT, ops.signExtend(wordBits, position), 3);
            address = ops.binary(Op.ADD, address, ops.withConstant(Op.AND, bytes, -width / 8));
        }
        if (raw.getLockPrefix()) {
            return ops.apply(Op.ATOMIC_UPDATE, width, change().ordinal(), address, mask(ops, bit));
        }
        int old = ops.load(width, address);
        if (raw.getMnemonic() != Mnemonic.BT) {
            ops.store(address, ops.binary(change(), old, mask(ops, bit)));
        }
        return old;
    }

    private Op change() {
        return switch (raw.getMnemonic()) {
            case Mnemonic.BTS -> Op.OR;
            case Mnemonic.BTR -> Op.AND;
            default -> Op.XOR;
        };
    }

    private int mask(Ops ops, int bit) {
        return change() == Op.AND ? ops.not(bit) : bit;
    }

    /** Processors leave the destination alone when no bit is set, and compilers rely on it. */
    private void scan(Ops ops) {
        int source = operands.read(ops, 1);
        int found = raw.getMnemonic() == Mnemonic.BSF
                ? ops.unary(Op.TRAILING_ZEROS, source)
                : ops.withConstant(Op.XOR, ops.unary(Op.LEADING_ZEROS, source), operands.width(0) - 1);
        int none = ops.isZero(source);
        operands.writeRegisterIf(ops, ops.not(none), raw.getOp0Register(), found);
        Flags.clobber(ops, raw.getRflagsModified());
        ops.put(ZERO, none);
    }

    private void count(Ops ops, Op op) {
        int source = operands.read(ops, 1);
        int result = ops.unary(op, source);
        operands.write(ops, 0, result);
        int clear = ops.constant(1, 0);
        ExactFlags.putOnly(ops, op == Op.COUNT_ONES ? clear : ops.isZero(source), ops.isZero(result), clear);
    }
}
