package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;
import static org.landfall.isa.fixed.Words.signedField;

import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Branches, exceptions and system instructions. */
record Control(Operands in) {
    private static final int DEBUG_TRAP = 0xf000;
    private static final int CHECK_FEATURES = 0xd503251f;
    private static final int LARGEST_ZEROED_BLOCK = 2048;

    static void outline(int word, Decoded outline) {
        switch (field(word, 31, 29)) {
            case 0b000 -> direct(outline, FlowKind.JUMP, signedField(word, 25, 0));
            case 0b100 -> direct(outline, FlowKind.CALL, signedField(word, 25, 0));
            case 0b001, 0b101 -> direct(outline, FlowKind.BRANCH, signedField(word, isSet(word, 25) ? 18 : 23, 5));
            case 0b010 -> {
                FlowKind flow = Flags.isAlways(field(word, 3, 0)) ? FlowKind.JUMP : FlowKind.BRANCH;
                if (field(word, 25, 24) == 0) {
                    direct(outline, flow, signedField(word, 23, 5));
                } else {
                    outline.flow = FlowKind.INVALID;
                }
            }
            case 0b110 ->
                outline.flow =
                        isSet(word, 25) ? registerFlow(word) : isSet(word, 24) ? FlowKind.NEXT : exceptionFlow(word);
            default -> outline.flow = FlowKind.INVALID;
        }
    }

    private static void direct(Decoded outline, FlowKind flow, int words) {
        outline.flow = flow;
        outline.target = outline.address + 4L * words;
    }

    /** A {@code ret} through any register but x30 is an indirect jump. */
    private static FlowKind registerFlow(int word) {
        if (field(word, 20, 12) != 0b111110000) {
            return FlowKind.INVALID;
        }
        return switch (field(word, 24, 21)) {
            case 0, 8 -> FlowKind.INDIRECT_JUMP;
            case 1, 9 -> FlowKind.INDIRECT_CALL;
            case 2 -> isSet(word, 11) || field(word, 9, 5) == Registers.LINK ? FlowKind.RETURN : FlowKind.INDIRECT_JUMP;
            case 4, 5 -> FlowKind.RETURN;
            default -> FlowKind.INVALID;
        };
    }

    /** Compilers emit {@code brk} for traps that never resume. Only {@code brk #0xf000}, the debug trap, continues. */
    private static FlowKind exceptionFlow(int word) {
        return switch (field(word, 23, 21)) {
            case 0 -> field(word, 4, 0) == 1 ? FlowKind.SYSTEM_CALL : FlowKind.BREAKPOINT;
            case 1 -> field(word, 20, 5) == DEBUG_TRAP ? FlowKind.BREAKPOINT : FlowKind.TRAP;
            default -> FlowKind.BREAKPOINT;
        };
    }

    void lower(Ops ops, Decoded outline) {
        switch (outline.flow) {
            case BRANCH -> ops.condition(taken(ops));
            case INDIRECT_JUMP, INDIRECT_CALL -> ops.target(in.read(Operands.BITS, in.n()));
            case RETURN ->
                ops.target(isSet(in.word, 23) ? ops.unknown(Operands.BITS) : ops.get(Operands.BITS, Registers.LINK));
            case BREAKPOINT -> serviceCall();
            case NEXT -> system(ops);
            default -> {}
        }
        if (outline.flow.isCall()) {
            ops.put(Registers.LINK, ops.address(Operands.BITS, outline.next()));
        }
    }

    private int taken(Ops ops) {
        if (isSet(in.word, 30)) {
            return Flags.condition(ops, field(in.word, 3, 0));
        }
        int value = in.read(in.width(), in.d());
        int bit = field(in.word, 23, 19) + 32 * field(in.word, 31, 31);
        int zero;
        if (!isSet(in.word, 25)) {
            zero = ops.isZero(value);
        } else if (bit == in.width() - 1) {
            zero = ops.not(ops.isNegative(value));
        } else {
            zero = ops.isZero(ops.withConstant(Op.AND, value, 1L << bit));
        }
        return isSet(in.word, 24) ? ops.not(zero) : zero;
    }

    /** A hypervisor, secure monitor or semihosting debugger takes and returns values in x0 to x17. */
    private void serviceCall() {
        boolean plainBreakpoint = field(in.word, 23, 21) == 1;
        if (plainBreakpoint) {
            return;
        }
        for (int register = 0; register <= 17; register++) {
            in.consume(register);
            in.forget(Operands.BITS, register);
        }
        in.clobberAllMemory();
    }

    private void system(Ops ops) {
        int space = field(in.word, 20, 19);
        int major = field(in.word, 15, 12);
        if (in.word == CHECK_FEATURES) {
            in.forget(Operands.BITS, 16);
        } else if (isSet(in.word, 21)) { // mrs, sysl, mrrs
            in.forget(Operands.BITS, in.d());
            in.forget(Operands.BITS, isSet(in.word, 22) ? in.d() | 1 : Registers.SP);
        } else {
            in.consume(in.d());
        }
        if (space == 1 && major == 7 && field(in.word, 11, 8) == 4) { // dc zva, dc gzva
            int block = ops.withConstant(Op.AND, in.read(Operands.BITS, in.d()), -LARGEST_ZEROED_BLOCK);
            ops.clobber(block, LARGEST_ZEROED_BLOCK);
        } else if (writesFlags(space, major)) {
            Flags.forget(ops);
        }
    }

    /** Reading a random number, writing NZCV, and cfinv, xaflag and axflag. */
    private boolean writesFlags(int space, int major) {
        if (isSet(in.word, 21)) {
            return space == 3 && major == 2 && field(in.word, 11, 8) == 4;
        }
        return major == 4 && (space == 0 ? field(in.word, 18, 16) == 0 : field(in.word, 11, 8) == 2);
    }
}
