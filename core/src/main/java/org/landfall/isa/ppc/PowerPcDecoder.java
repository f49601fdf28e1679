package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;

import org.landfall.image.Memory;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;
import org.landfall.isa.fixed.Syntax;
import org.landfall.isa.fixed.WordDecoder;

/** Dispatches on the primary opcode. */
final class PowerPcDecoder extends WordDecoder {
    private static final int NOP = 0x60000000;
    private static final int TRAP_ALWAYS = 31;
    private static final int TRAP_IF_EQUAL = 4;

    private final Operands operands = new Operands();
    private final Arithmetic arithmetic = new Arithmetic(operands);
    private final Logic logic = new Logic(operands);
    private final Transfers transfers = new Transfers(operands);
    private final Control control = new Control(operands);
    private final Clobbers clobbers = new Clobbers(operands);
    private final Branches branches = new Branches(operands);

    PowerPcDecoder(Memory memory) {
        super(memory);
    }

    @Override
    protected void outline(int word, Decoded outline) {
        outline.padding = word == NOP || word == 0;
        switch (word >>> 26) {
            case 0, 1, 2, 5, 6, 9, 22 -> outline.flow = FlowKind.INVALID;
            case 3 -> outline.flow = field(word, 25, 21) == TRAP_ALWAYS ? FlowKind.TRAP : FlowKind.NEXT;
            case 15 -> outline.partialAddress = true;
            case 16, 18, 19 -> Branches.outline(word, outline);
            case 17 -> outline.flow = (word & 3) == 0 ? FlowKind.INVALID : FlowKind.SYSTEM_CALL;
            case 31 -> outline.flow = field(word, 10, 1) == 4 && alwaysTraps(word) ? FlowKind.TRAP : FlowKind.NEXT;
            default -> {}
        }
    }

    private static boolean alwaysTraps(int word) {
        int when = field(word, 25, 21);
        return when == TRAP_ALWAYS || ((when & TRAP_IF_EQUAL) != 0 && field(word, 20, 16) == field(word, 15, 11));
    }

    @Override
    protected void lower(int word, Decoded outline, Ops ops) {
        operands.select(word, ops);
        int primary = word >>> 26;
        if (outline.padding || outline.flow == FlowKind.TRAP) {
            return;
        } else if (Branches.isBranch(word)) {
            branches.lower(ops, outline);
        } else if (primary >= 32 && primary <= 55) {
            transfers.displaced(primary);
        } else if (primary == 31) {
            extended(ops, field(word, 10, 1));
        } else {
            switch (primary) {
                case 7, 8, 10, 11, 12, 13, 14, 15 -> arithmetic.immediate(ops, primary);
                case 17 -> control.systemCall();
                case 19 -> control.conditionLogic(ops, outline);
                case 20, 21, 23 -> logic.rotate(ops, primary);
                case 24, 25, 26, 27, 28, 29 -> logic.immediate(ops, primary);
                default -> clobbers.primary(primary);
            }
        }
    }

    private void extended(Ops ops, int code) {
        boolean modelled = arithmetic.extended(ops, code)
                || logic.extended(ops, code)
                || transfers.indexed(ops, code)
                || control.move(ops, code);
        if (!modelled) {
            clobbers.extended(code);
        }
    }

    @Override
    protected Syntax syntax() {
        return Text.SYNTAX;
    }
}
