package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.AX;
import static org.landfall.isa.x86.Registers.BP;
import static org.landfall.isa.x86.Registers.CX;
import static org.landfall.isa.x86.Registers.DI;
import static org.landfall.isa.x86.Registers.DX;
import static org.landfall.isa.x86.Registers.R10;
import static org.landfall.isa.x86.Registers.R11;
import static org.landfall.isa.x86.Registers.R8;
import static org.landfall.isa.x86.Registers.R9;
import static org.landfall.isa.x86.Registers.SI;
import static org.landfall.isa.x86.Registers.SP;
import static org.landfall.isa.x86.Registers.mask;

import com.github.icedland.iced.x86.EncodingKind;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import com.github.icedland.iced.x86.info.OpAccess;
import com.github.icedland.iced.x86.info.UsedRegister;
import java.util.BitSet;
import org.landfall.ir.Abi;

/** The whole registers that one instruction reads and writes. A partial or conditional write also reads. */
final class RegisterUse {
    private long generalIn;
    private long generalOut;
    private long vectorIn;
    private long vectorOut;
    private boolean supported;
    private boolean wide;
    private boolean clearsUpperHalves;

    private RegisterUse() {}

    static RegisterUse of(Instruction instruction, InstructionInfoFactory factory) {
        RegisterUse use = new RegisterUse();
        use.supported = instruction.getEncoding() != EncodingKind.EVEX;
        use.clearsUpperHalves = instruction.getEncoding() != EncodingKind.LEGACY;
        if (instruction.getMnemonic() == Mnemonic.SYSCALL) {
            use.generalIn = mask(AX, DI, SI, DX, R10, R8, R9);
            use.generalOut = mask(AX, CX, R11);
        } else if (instruction.getMnemonic() != Mnemonic.INT3) {
            for (UsedRegister used : factory.getInfo(instruction).getUsedRegisters()) {
                use.add(used.getRegister(), used.getAccess());
            }
        }
        if (instruction.hasOpKind(OpKind.MEMORY) && Register.isGPR(instruction.getMemoryBase())) {
            use.add(instruction.getMemoryBase(), OpAccess.READ);
        }
        for (int operand = 0; operand < instruction.getOpCount(); operand++) {
            use.wide |= Register.isYMM(instruction.getOpRegister(operand));
        }
        return use;
    }

    private void add(int register, int access) {
        boolean writes = access >= OpAccess.WRITE && access <= OpAccess.READ_COND_WRITE;
        if (Register.isGPR(register)) {
            long bit = Abi.bit(Operands.whole(register));
            generalIn |= access == OpAccess.WRITE && Register.getSize(register) >= Integer.BYTES ? 0 : bit;
            generalOut |= writes ? bit : 0;
        } else if (Register.isVectorRegister(register)) {
            long bit = Abi.bit(Register.getNumber(register));
            vectorIn |= access == OpAccess.WRITE && clearsUpperHalves ? 0 : bit;
            vectorOut |= writes ? bit : 0;
        } else if (!Register.isST(register) && !Register.isMM(register)) {
            supported &= Register.isSegmentRegister(register) && !writes;
        }
    }

    boolean isSupported() {
        return supported && ((generalIn | generalOut) & Abi.bit(SP)) == 0;
    }

    /** Whether an operand has 256 bits. */
    boolean isWide() {
        return wide;
    }

    boolean clearsUpperHalves() {
        return clearsUpperHalves;
    }

    /** The lowest free register, since an instruction that names {@code ah} cannot name the high ones. */
    int spareGeneral() {
        return Long.numberOfTrailingZeros(~(generalIn | generalOut | mask(SP, BP)));
    }

    /** A free vector register, different for each used one, to carry its upper half. */
    int partner(int vector) {
        long used = vectorIn | vectorOut;
        return members(~used)[Long.bitCount(used & (Abi.bit(vector) - 1))];
    }

    int[] generalInputs() {
        return members(generalIn);
    }

    int[] generalOutputs() {
        return members(generalOut);
    }

    int[] vectorInputs() {
        return members(vectorIn);
    }

    int[] vectorOutputs() {
        return members(vectorOut);
    }

    private static int[] members(long mask) {
        return BitSet.valueOf(new long[] {mask}).stream().toArray();
    }
}
