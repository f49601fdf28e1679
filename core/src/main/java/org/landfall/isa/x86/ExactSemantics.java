package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.CX;
import static org.landfall.isa.x86.Registers.ZERO;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Extends {@link Semantics} for the lifter: each instruction is modelled exactly, kept as machine code, or refused. */
final class ExactSemantics {
    private final Instruction raw;
    private final Operands operands;
    private final Semantics shared;
    private final int wordBits;
    private final WideArithmetic wide;
    private final BitOperations bits;
    private final Atomics atomics;
    private final StringOperations strings;
    private final VectorMoves moves;
    private final VectorIntegers integers;
    private final VectorFloats floats;
    private final MachineCode machineCode;

    ExactSemantics(Instruction raw, Operands operands, Semantics shared, int wordBits) {
        this.raw = raw;
        this.operands = operands;
        this.shared = shared;
        this.wordBits = wordBits;
        wide = new WideArithmetic(raw, operands);
        bits = new BitOperations(raw, operands, wordBits);
        atomics = new Atomics(raw, operands, shared);
        strings = new StringOperations(raw, operands, wordBits);
        VectorOperands vectors = new VectorOperands(raw, operands);
        moves = new VectorMoves(raw, vectors);
        integers = new VectorIntegers(raw, vectors);
        floats = new VectorFloats(raw, vectors);
        machineCode = new MachineCode(raw, operands, wordBits, new InstructionInfoFactory());
    }

    /** Returns false for a near jump, branch, call or return, which {@link Semantics} already lowers exactly. */
    boolean lower(Ops ops, FlowKind flow) {
        if (flow == FlowKind.INVALID) {
            ops.refuse("not an instruction");
        } else if (usesForeignSegment()) {
            ops.refuse("its segment is not that of the thread pointer");
        } else if (flow == FlowKind.NEXT) {
            if (!model(ops)) {
                machineCode.lower(ops);
            }
        } else if (flow == FlowKind.SYSTEM_CALL || flow == FlowKind.BREAKPOINT || flow == FlowKind.TRAP) {
            machineCode.lower(ops);
        } else if (raw.isLoop() || raw.isLoopcc() || raw.isJcxShort()) {
            countedBranch(ops);
        } else if (isNearTransfer()) {
            return false;
        } else {
            ops.refuse("an unusual transfer of control");
        }
        return true;
    }

    private boolean usesForeignSegment() {
        return raw.getSegmentPrefix() == (wordBits == 64 ? Register.GS : Register.FS);
    }

    private boolean isNearTransfer() {
        boolean direct = raw.isJccShortOrNear() || raw.isJmpShortOrNear() || raw.isCallNear();
        boolean returns = raw.getCode() == Code.RETNQ || raw.getCode() == Code.RETND;
        return direct || returns || raw.isJmpNearIndirect() || raw.isCallNearIndirect();
    }

    private boolean model(Ops ops) {
        if (raw.isStringInstruction()) {
            return strings.lower(ops);
        } else if (!operands.allInteger()) {
            return isLegacyVector() && (moves.lower(ops) || integers.lower(ops) || floats.lower(ops));
        } else if (bits.lower(ops) || atomics.lower(ops)) {
            return true;
        }
        return !raw.getLockPrefix() && (wide.lower(ops) || shared.lowerInteger(ops) || other(ops) || floats.lower(ops));
    }

    /** The same mnemonics also name MMX instructions. */
    private boolean isLegacyVector() {
        for (int operand = 0; operand < raw.getOpCount(); operand++) {
            int register = raw.getOpRegister(operand);
            if (raw.getOpKind(operand) == OpKind.REGISTER && !Register.isGPR(register) && !Register.isXMM(register)) {
                return false;
            }
        }
        return true;
    }

    private boolean other(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.CLD -> ops.putExtra(ExtraRegisters.DIRECTION, ops.constant(1, 0));
            case Mnemonic.STD -> ops.putExtra(ExtraRegisters.DIRECTION, ops.constant(1, 1));
            case Mnemonic.CLC -> ops.put(Registers.CARRY, ops.constant(1, 0));
            case Mnemonic.STC -> ops.put(Registers.CARRY, ops.constant(1, 1));
            case Mnemonic.CMC -> ops.put(Registers.CARRY, ops.not(ops.get(1, Registers.CARRY)));
            case Mnemonic.MFENCE -> ops.apply(Op.FENCE, 0, 0);
            case Mnemonic.MOVNTI -> operands.write(ops, 0, operands.read(ops, 1));
            case Mnemonic.PAUSE,
                    Mnemonic.PREFETCHNTA,
                    Mnemonic.PREFETCHT0,
                    Mnemonic.PREFETCHT1,
                    Mnemonic.PREFETCHT2,
                    Mnemonic.PREFETCHW -> {}
            default -> {
                return false;
            }
        }
        return true;
    }

    private void countedBranch(Ops ops) {
        int count = ops.get(wordBits, CX);
        if (raw.isJcxShort()) {
            ops.condition(ops.isZero(ops.resize(raw.getMnemonic() == Mnemonic.JRCXZ ? 64 : 32, count)));
        } else if (raw.getLength() > 2) {
            ops.refuse("a loop with a prefix");
        } else {
            int left = ops.withConstant(Op.SUBTRACT, count, 1);
            ops.put(CX, left);
            int taken = ops.not(ops.isZero(left));
            if (raw.isLoopcc()) {
                int zero = ops.get(1, ZERO);
                taken = ops.binary(Op.AND, taken, raw.getMnemonic() == Mnemonic.LOOPE ? zero : ops.not(zero));
            }
            ops.condition(taken);
        }
        ops.target(shared.destination(ops));
    }
}
