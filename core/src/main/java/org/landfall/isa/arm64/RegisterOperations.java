package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Data processing on general registers. */
record RegisterOperations(Operands in) {
    private static final int ROTATE = 3;
    private static final Op[] SHIFTS = {Op.SHIFT_LEFT, Op.SHIFT_RIGHT, Op.SIGNED_SHIFT_RIGHT};

    /** and, orr, eor and ands. */
    static int logic(Ops ops, int code, int left, int right) {
        int value = ops.binary(code == 1 ? Op.OR : code == 2 ? Op.XOR : Op.AND, left, right);
        if (code == 3) {
            Flags.afterLogic(ops, value);
        }
        return value;
    }

    void lower(Ops ops) {
        if (isSet(in.word, 28)) {
            other(ops);
        } else if (!isSet(in.word, 24)) {
            in.write(in.d(), shiftedLogic(ops));
        } else if (isSet(in.word, 21)) {
            addExtended(ops);
        } else {
            in.write(in.d(), Flags.arithmetic(ops, subtracts(), setsFlags(), n(), shifted()));
        }
    }

    private void other(Ops ops) {
        switch (field(in.word, 24, 21)) {
            case 0 -> withCarry(ops);
            case 2 -> compareIf(ops);
            case 4 -> in.write(in.d(), select(ops));
            case 6 -> {
                if (isSet(in.word, 30)) {
                    oneSource(ops);
                } else {
                    twoSources(ops);
                }
            }
            case 8 -> accumulate(ops, n(), m());
            case 9 -> accumulate(ops, ops.signExtend(64, in.read(32, in.n())), ops.signExtend(64, in.read(32, in.m())));
            case 13 -> accumulate(ops, ops.resize(64, in.read(32, in.n())), ops.resize(64, in.read(32, in.m())));
            default -> {
                in.consume(in.a());
                unknown();
            }
        }
    }

    private int n() {
        return in.read(in.width(), in.n());
    }

    private int m() {
        return in.read(in.width(), in.m());
    }

    private boolean subtracts() {
        return isSet(in.word, 30);
    }

    private boolean setsFlags() {
        return isSet(in.word, 29);
    }

    private int shifted() {
        int kind = field(in.word, 23, 22);
        int count = field(in.word, 15, 10) % in.width();
        return kind == ROTATE ? in.extract(m(), m(), count) : in.shift(SHIFTS[kind], m(), count);
    }

    private int shiftedLogic(Ops ops) {
        int code = field(in.word, 30, 29);
        int right = isSet(in.word, 21) ? ops.not(shifted()) : shifted();
        boolean moves = code == 1 && in.n() == Registers.SP;
        return moves ? right : logic(ops, code, n(), right);
    }

    private void addExtended(Ops ops) {
        int right = in.extendedIndex(in.width(), field(in.word, 12, 10));
        int value = Flags.arithmetic(ops, subtracts(), setsFlags(), in.readOrStack(in.width(), in.n()), right);
        in.writeResult(setsFlags(), value);
    }

    private void withCarry(Ops ops) {
        if (field(in.word, 15, 10) == 0) {
            in.write(in.d(), Flags.addWithCarry(in, setsFlags(), n(), subtracts() ? ops.not(m()) : m()));
        } else if (setsFlags()) { // rmif, setf8, setf16
            Flags.forget(ops);
        } else { // addpt, subpt
            unknownOrStack(ops);
        }
    }

    private void compareIf(Ops ops) {
        int right = isSet(in.word, 11) ? ops.constant(in.width(), in.m()) : m();
        Flags.compareIf(ops, Flags.condition(ops, field(in.word, 15, 12)), subtracts(), n(), right, in.d());
    }

    /** csel, csinc, csinv and csneg. */
    private int select(Ops ops) {
        int otherwise = in.plus(isSet(in.word, 30) ? ops.not(m()) : m(), field(in.word, 10, 10));
        return ops.select(Flags.condition(ops, field(in.word, 15, 12)), n(), otherwise);
    }

    private void accumulate(Ops ops, int left, int right) {
        int product = ops.binary(Op.MULTIPLY, left, right);
        int addend = in.read(ops.width(product), in.a());
        in.write(in.d(), ops.binary(isSet(in.word, 15) ? Op.SUBTRACT : Op.ADD, addend, product));
    }

    private void twoSources(Ops ops) {
        int code = field(in.word, 15, 10);
        int mask = in.width() - 1;
        switch (code) {
            case 8, 9, 10 -> in.write(in.d(), ops.binary(SHIFTS[code - 8], n(), ops.withConstant(Op.AND, m(), mask)));
            case 11 -> in.write(in.d(), in.rotate(Op.SHIFT_RIGHT, Op.SHIFT_LEFT, n(), m()));
            case 4 -> unknownOrStack(ops); // irg
            default -> unknown();
        }
        if (setsFlags()) { // subps
            Flags.forget(ops);
        }
    }

    private void oneSource(Ops ops) {
        boolean authenticates = in.m() == 1;
        if (authenticates) {
            return;
        }
        int code = field(in.word, 15, 10);
        if (code >= 1 && code <= 3) {
            in.write(in.d(), reverseBytes(ops, Math.min(8 << code, in.width())));
        } else {
            in.consume(in.n());
            boolean counts = code >= 4 && code <= 7;
            in.forget(counts ? Byte.SIZE : in.width(), in.d());
        }
    }

    /** Swaps neighbouring bytes, then neighbouring halfwords, and so on up to the size of a container. */
    private int reverseBytes(Ops ops, int container) {
        int value = n();
        for (int size = Byte.SIZE; size < container; size *= 2) {
            long lower = Long.divideUnsigned(-1, (1L << size) + 1);
            int up = in.shift(Op.SHIFT_LEFT, ops.withConstant(Op.AND, value, lower), size);
            value = ops.binary(Op.OR, up, ops.withConstant(Op.AND, in.shift(Op.SHIFT_RIGHT, value, size), lower));
        }
        return value;
    }

    private void unknown() {
        in.consume(in.n());
        in.consume(in.m());
        in.forget(in.width(), in.d());
    }

    private void unknownOrStack(Ops ops) {
        ops.consume(in.base());
        in.consume(in.m());
        in.writeOrStack(in.d(), ops.unknown(Operands.BITS));
    }
}
