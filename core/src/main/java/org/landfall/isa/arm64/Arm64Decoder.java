package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import org.landfall.image.Memory;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;
import org.landfall.isa.fixed.Syntax;
import org.landfall.isa.fixed.WordDecoder;

/** Dispatches on the top-level encoding group, in bits 28 to 25. */
final class Arm64Decoder extends WordDecoder {
    private static final int NOP = 0xd503201f;

    private final Operands operands = new Operands();
    private final ImmediateOperations immediates = new ImmediateOperations(operands);
    private final RegisterOperations registers = new RegisterOperations(operands);
    private final Control control = new Control(operands);
    private final Clobbers clobbers = new Clobbers(operands);
    private final WordCopies copies = new WordCopies(operands);
    private final Transfers transfers = new Transfers(operands, new Atomics(operands), clobbers, copies);

    Arm64Decoder(Memory memory) {
        super(memory);
    }

    @Override
    protected void outline(int word, Decoded outline) {
        outline.padding = word == NOP || word == 0;
        switch (field(word, 28, 25)) {
            case 0b0000 -> {
                if (!isSet(word, 31)) {
                    outline.flow = word >>> 16 == 0 ? FlowKind.TRAP : FlowKind.INVALID;
                }
            }
            case 0b0001, 0b0011 -> outline.flow = FlowKind.INVALID;
            case 0b1000 -> ImmediateOperations.outline(word, outline);
            case 0b1010, 0b1011 -> Control.outline(word, outline);
            case 0b1100, 0b1110 -> Transfers.outline(word, outline);
            default -> {}
        }
    }

    @Override
    protected void lower(int word, Decoded outline, Ops ops) {
        if (outline.flow == FlowKind.TRAP) {
            return;
        }
        operands.select(word, ops);
        switch (field(word, 28, 25)) {
            case 0b1000, 0b1001 -> immediates.lower(ops, outline);
            case 0b1010, 0b1011 -> control.lower(ops, outline);
            case 0b0101, 0b1101 -> registers.lower(ops);
            case 0b0100, 0b0110, 0b1100, 0b1110 -> transfers.lower(ops, outline);
            case 0b0111, 0b1111 -> {
                if (!ops.followsCopies() || !copies.move()) {
                    clobbers.floatingPointOrVector();
                }
            }
            case 0b0010 -> clobbers.scalable();
            default -> clobbers.matrix();
        }
    }

    @Override
    protected Syntax syntax() {
        return Text.SYNTAX;
    }
}
