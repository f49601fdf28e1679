package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Instructions with a lock prefix, and the exchanges: xchg with memory, xadd and cmpxchg. */
record Atomics(Instruction raw, Operands operands, Semantics shared) {
    boolean lower(Ops ops) {
        int mnemonic = raw.getMnemonic();
        if (mnemonic == Mnemonic.CMPXCHG) {
            compareAndExchange(ops);
        } else if (mnemonic == Mnemonic.XADD) {
            exchangeAndAdd(ops);
        } else if (mnemonic == Mnemonic.XCHG && raw.getOp0Kind() == OpKind.MEMORY) {
            int value = operands.read(ops, 1);
            operands.write(ops, 1, ops.apply(Op.ATOMIC_EXCHANGE, operands.width(0), 0, operands.address(ops), value));
        } else {
            return raw.getLockPrefix() && lowerLocked(ops);
        }
        return true;
    }

    /** Updates memory atomically, then lowers the plain instruction on the old value to get its flags. */
    private boolean lowerLocked(Ops ops) {
        int width = operands.width(0);
        int old =
                switch (raw.getMnemonic()) {
                    case Mnemonic.ADD -> update(ops, Op.ADD, operands.read(ops, 1));
                    case Mnemonic.SUB -> update(ops, Op.SUBTRACT, operands.read(ops, 1));
                    case Mnemonic.AND -> update(ops, Op.AND, operands.read(ops, 1));
                    case Mnemonic.OR -> update(ops, Op.OR, operands.read(ops, 1));
                    case Mnemonic.XOR -> update(ops, Op.XOR, operands.read(ops, 1));
                    case Mnemonic.INC -> update(ops, Op.ADD, ops.constant(width, 1));
                    case Mnemonic.DEC -> update(ops, Op.SUBTRACT, ops.constant(width, 1));
                    case Mnemonic.NOT -> update(ops, Op.XOR, ops.constant(width, -1));
                    default -> -1;
                };
        if (old >= 0) {
            operands.withExchanged(old, () -> shared.lowerInteger(ops));
        }
        return old >= 0;
    }

    private int update(Ops ops, Op op, int value) {
        return ops.apply(Op.ATOMIC_UPDATE, ops.width(value), op.ordinal(), operands.address(ops), value);
    }

    private void exchangeAndAdd(Ops ops) {
        int addend = operands.read(ops, 1);
        int old = raw.getLockPrefix() ? update(ops, Op.ADD, addend) : operands.read(ops, 0);
        int sum = ops.binary(Op.ADD, old, addend);
        Flags.afterAddition(ops, old, addend, sum, true);
        if (!raw.getLockPrefix()) {
            operands.write(ops, 0, sum);
        }
        if (!operands.sameRegisterTwice()) {
            operands.write(ops, 1, old);
        }
    }

    private void compareAndExchange(Ops ops) {
        int width = operands.width(0);
        int accumulator = WideArithmetic.accumulator(width);
        int expected = operands.readRegister(ops, accumulator);
        int replacement = operands.read(ops, 1);
        boolean inMemory = raw.getOp0Kind() == OpKind.MEMORY;
        int old = inMemory
                ? ops.apply(Op.COMPARE_EXCHANGE, width, 0, operands.address(ops), expected, replacement)
                : operands.read(ops, 0);
        int equal = ops.compare(Op.EQUAL, expected, old);
        if (!inMemory) {
            operands.writeRegisterIf(ops, equal, raw.getOp0Register(), replacement);
        }
        operands.writeRegisterIf(ops, ops.not(equal), accumulator, old);
        Flags.afterSubtraction(ops, expected, old, ops.binary(Op.SUBTRACT, expected, old), true);
    }
}
