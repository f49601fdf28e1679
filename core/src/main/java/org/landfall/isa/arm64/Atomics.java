package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Exclusive, acquire/release and atomic accesses, with their single-threaded meaning. */
record Atomics(Operands in) {
    private int width() {
        return 8 << field(in.word, 31, 30);
    }

    void exclusiveOrOrdered(Ops ops) {
        boolean loads = isSet(in.word, 22);
        boolean ordered = isSet(in.word, 23);
        if (isSet(in.word, 24) || (isSet(in.word, 21) && !ordered && !isSet(in.word, 31))) {
            swapPair(ops);
        } else if (isSet(in.word, 21) && ordered) {
            compareAndSwap(ops);
        } else if (loads) {
            loadExclusive(ops);
        } else if (ordered) {
            ops.store(in.base(), in.read(width(), in.d()));
        } else {
            storeExclusive(ops);
        }
    }

    private void loadExclusive(Ops ops) {
        int address = in.base();
        in.write(in.d(), ops.load(width(), address));
        if (isSet(in.word, 21)) {
            in.write(in.a(), ops.load(width(), in.plus(address, width() / 8)));
            in.forgetIfPairOverlaps();
        }
    }

    private void storeExclusive(Ops ops) {
        in.consume(in.d());
        in.consume(in.a());
        ops.clobber(in.base(), width() / (isSet(in.word, 21) ? 4 : 8));
        in.forget(1, in.m());
    }

    private void compareAndSwap(Ops ops) {
        int address = in.base();
        int old = ops.load(width(), address);
        int matches = ops.compare(Op.EQUAL, old, in.read(width(), in.m()));
        in.consume(in.d());
        ops.store(address, ops.select(matches, in.read(width(), in.d()), old));
        in.write(in.m(), old);
    }

    private void swapPair(Ops ops) {
        in.consume(in.d());
        in.consume(in.d() | 1);
        ops.clobber(in.base(), 16);
        in.forget(Operands.BITS, in.m());
        in.forget(Operands.BITS, in.m() | 1);
        if (isSet(in.word, 24)) {
            in.forget(Operands.BITS, in.d());
        }
    }

    void readModifyWrite(Ops ops) {
        int code = field(in.word, 15, 12);
        int address = in.base();
        if (code == 12) { // ldapr
            in.write(in.d(), ops.load(width(), address));
        } else if (code > 8 || isSet(in.word, 26)) {
            wide(ops, address);
        } else {
            int old = ops.load(width(), address);
            ops.store(address, combine(ops, code, old, in.read(width(), in.m())));
            in.write(in.d(), old);
        }
    }

    private static int combine(Ops ops, int code, int old, int operand) {
        return switch (code) {
            case 0 -> ops.binary(Op.ADD, old, operand);
            case 1 -> ops.binary(Op.AND, old, ops.not(operand));
            case 2 -> ops.binary(Op.XOR, old, operand);
            case 3 -> ops.binary(Op.OR, old, operand);
            case 4 -> ops.select(ops.compare(Op.SIGNED_LESS, old, operand), operand, old);
            case 5 -> ops.select(ops.compare(Op.SIGNED_LESS, old, operand), old, operand);
            case 6 -> ops.select(ops.compare(Op.UNSIGNED_LESS, old, operand), operand, old);
            case 7 -> ops.select(ops.compare(Op.UNSIGNED_LESS, old, operand), old, operand);
            default -> operand;
        };
    }

    /** The forms that are not modelled get the effects of the widest, ld64b and st64b, which move eight registers. */
    private void wide(Ops ops, int address) {
        ops.clobber(address, 64);
        in.consume(in.m());
        for (int register = in.d(); register < Math.min(in.d() + 8, Registers.SP); register++) {
            in.consume(register);
            in.forget(Operands.BITS, register);
        }
        in.forget(Operands.BITS, in.m());
        Flags.forget(ops);
    }
}
