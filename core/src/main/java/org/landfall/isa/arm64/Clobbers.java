package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Conservative effects of the instructions that are not modelled: whatever they may write becomes unknown. */
record Clobbers(Operands in) {
    void floatingPointOrVector() {
        int word = in.word;
        if (field(word, 30, 24) == 0b0011110) {
            scalar(word);
        } else if ((word & 0xbfe08400) == 0x0e000400) {
            switch (field(word, 14, 11)) {
                case 1, 3 -> in.consume(in.n()); // dup, ins
                case 5, 7 -> in.forget(isSet(word, 30) ? 64 : 32, in.d()); // smov, umov
                default -> {}
            }
        }
    }

    private void scalar(int word) {
        if (!isSet(word, 21) || field(word, 15, 10) == 0) {
            convert(field(word, 18, 16));
        } else if (field(word, 13, 10) == 0b1000 || field(word, 11, 10) == 1) { // fcmp, fccmp
            Flags.forget(in.ops);
        }
    }

    private void convert(int code) {
        if (code == 2 || code == 3 || code == 7) { // scvtf, ucvtf, fmov
            in.consume(in.n());
            return;
        }
        in.forget(in.width(), in.d());
        if (field(in.word, 20, 16) == 0b11110) { // fjcvtzs
            Flags.forget(in.ops);
        }
    }

    /** Unlike {@link Operands#consume}, this takes 31 as SP, and lets its value escape. */
    private void expose(int register) {
        in.ops.consume(in.ops.get(Operands.BITS, register));
    }

    /** The bytes that ld1 to ld4 and st1 to st4 move. */
    static int structureBytes(int word) {
        if (!isSet(word, 24)) {
            return structureRegisters(word) * (isSet(word, 30) ? 16 : 8);
        }
        int scale =
                switch (field(word, 15, 14)) {
                    case 2 -> 2 + field(word, 10, 10);
                    case 3 -> field(word, 11, 10);
                    default -> field(word, 15, 14);
                };
        return structureRegisters(word) << scale;
    }

    static int structureRegisters(int word) {
        if (isSet(word, 24)) {
            return 2 * field(word, 13, 13) + field(word, 21, 21) + 1;
        }
        return switch (field(word, 15, 12)) {
            case 7 -> 1;
            case 8, 10 -> 2;
            case 4, 6 -> 3;
            default -> 4;
        };
    }

    void structure() {
        Ops ops = in.ops;
        int bytes = structureBytes(in.word);
        if (isSet(in.word, 22)) {
            in.consume(in.n());
        } else {
            ops.clobber(in.base(), bytes);
        }
        if (isSet(in.word, 23)) {
            int step = in.m() == Registers.SP ? ops.constant(Operands.BITS, bytes) : in.read(Operands.BITS, in.m());
            in.writeOrStack(in.n(), ops.binary(Op.ADD, in.base(), step));
        }
    }

    /** Memory copy and set instructions, and those of newer extensions. They may update all three registers. */
    void anyTransfer() {
        in.consume(in.d());
        in.consume(in.m());
        expose(in.n());
        in.clobberAllMemory();
        in.forget(Operands.BITS, in.d());
        in.forget(Operands.BITS, in.m());
        in.writeOrStack(in.n(), in.ops.unknown(Operands.BITS));
        Flags.forget(in.ops);
    }

    /** SVE. */
    void scalable() {
        int top = field(in.word, 31, 24);
        int minor = isSet(in.word, 21) ? field(in.word, 15, 13) : -1;
        if (isSet(in.word, 31)) {
            scalableTransfer(field(in.word, 30, 29) == 3 || field(in.word, 30, 25) == 0b010000);
        } else if (top == 0x04 && minor == 2) {
            indexOrFrameSize();
        } else if ((top == 0x04 && minor == 7)
                || (top == 0x05 && minor == 5)
                || (top == 0x25 && (minor == 4 || minor == 5))) {
            // Element counts, and reads of a vector's last element. cpy, which reads a register, shares these
            // encodings.
            expose(top == 0x05 ? in.n() : Math.min(in.d(), Registers.LINK));
            in.forget(Operands.BITS, in.d());
        } else if (top == 0x05 && minor == 1) { // dup, insr
            expose(in.n());
        } else if (top == 0x25 && minor >= 0 && minor <= 2) { // while, cterm
            in.consume(in.n());
            in.consume(in.m());
        }
        if (top == 0x24 || top == 0x25 || (top == 0x45 && minor == 4)) {
            Flags.forget(in.ops);
        }
    }

    private void indexOrFrameSize() {
        if (!isSet(in.word, 12)) { // index
            in.consume(in.n());
            in.consume(in.m());
        } else if (isSet(in.word, 23)) { // rdvl
            in.forget(Operands.BITS, in.d());
        } else { // addvl, addpl
            expose(in.m());
            in.writeOrStack(in.d(), in.ops.unknown(Operands.BITS));
        }
    }

    private void scalableTransfer(boolean mayStore) {
        expose(in.n());
        in.consume(in.m());
        if (mayStore) {
            in.clobberAllMemory();
        }
    }

    /** SME, in which only movt writes a general register. */
    void matrix() {
        if (field(in.word, 30, 29) == 3) {
            scalableTransfer(true);
        } else if (field(in.word, 31, 18) == 0xc04c >> 2) {
            in.consume(in.d());
            in.forget(Operands.BITS, in.d());
        }
    }
}
