package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Ops;

/** The vector instructions that compilers copy pointers with, for a buffer that follows copies. */
record WordCopies(Operands in) {
    private static final int WORD = 8;
    private static final int REGISTERS = 0x3ff;
    private static final int THIRD_REGISTER = 0x1f << 16;
    private static final int TO_WORD = 1 << 20;
    private static final int FROM_WORD = 1 << 14;

    /** Loads or stores the {@code bytes} of a vector register. */
    void transfer(int register, int address, int bytes) {
        Ops ops = in.ops;
        for (int word = 0; word < 2; word++) {
            boolean moved = (word + 1) * WORD <= bytes;
            int place = in.plus(address, (long) word * WORD);
            if (isSet(in.word, 22)) {
                ops.putExtra(2 * register + word, moved ? ops.load(Operands.BITS, place) : ops.unknown(Operands.BITS));
            } else if (moved) {
                ops.store(place, get(register, word));
            }
        }
    }

    /** Returns whether the instruction needs no other operations. */
    boolean move() {
        int word = field(in.word, 20, 20);
        if (is(0x9e670000, 0) || is(0x4e080c00, 0)) { // fmov d, x; dup v.2d, x
            set(in.read(Operands.BITS, in.n()), in.read(Operands.BITS, in.n()));
        } else if (is(0x9e660000, 0) || is(0x4e083c00, TO_WORD)) { // fmov x, d; umov
            in.write(in.d(), get(in.n(), word));
        } else if (is(0x9eaf0000, 0)) { // fmov v.d[1], x
            in.ops.putExtra(2 * in.d() + 1, in.read(Operands.BITS, in.n()));
        } else if (is(0x4e081c00, TO_WORD)) { // ins v.d[i], x
            in.ops.putExtra(2 * in.d() + word, in.read(Operands.BITS, in.n()));
        } else if (is(0x6e080400, TO_WORD | FROM_WORD)) { // ins v.d[i], v.d[j]
            in.ops.putExtra(2 * in.d() + word, get(in.n(), field(in.word, 14, 14)));
        } else {
            return shuffle(word);
        }
        return true;
    }

    private boolean shuffle(int word) {
        if (is(0x1e604000, 0) || (is(0x4ea01c00, THIRD_REGISTER) && in.n() == in.m())) { // fmov d, d; mov v, v
            set(get(in.n(), 0), get(in.n(), 1));
        } else if (is(0x4e080400, TO_WORD) || is(0x5e080400, TO_WORD)) { // dup from a word
            set(get(in.n(), word), get(in.n(), word));
        } else if (is(0x6e004000, THIRD_REGISTER)) { // ext #8
            set(get(in.n(), 1), get(in.m(), 0));
        } else if (is(0x4ec03800, THIRD_REGISTER)) { // zip1
            set(get(in.n(), 0), get(in.m(), 0));
        } else {
            if (!isSet(in.word, 28)) {
                set(in.ops.unknown(Operands.BITS), in.ops.unknown(Operands.BITS));
            }
            return false;
        }
        return true;
    }

    private boolean is(int pattern, int variable) {
        return (in.word & ~(REGISTERS | variable)) == pattern;
    }

    private int get(int register, int word) {
        return in.ops.getExtra(Operands.BITS, 2 * register + word);
    }

    private void set(int low, int high) {
        in.ops.putExtra(2 * in.d(), low);
        in.ops.putExtra(2 * in.d() + 1, high);
    }
}
