package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.BP;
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
    /** Whether an operand has 256 bits. */
    final boolean wide;

    /** VEX encodings zero the upper half of each vector register that they write; legacy ones keep it. */
    final boolean clearsUpperHalves;

    // Masks of register numbers.
    long generalIn;
    long generalOut;
    long vectorIn;
    long vectorOut;
    private boolean supported;

    RegisterUse(Instruction instruction, InstructionInfoFactory factory) {
        supported = instruction.getEncoding() != EncodingKind.EVEX;
        clearsUpperHalves = instruction.getEncoding() != EncodingKind.LEGACY;
        if (instruction.getMnemonic() == Mnemonic.SYSCALL) {
            generalIn = Registers.SYSCALL_INPUTS;
            generalOut = Registers.SYSCALL_OUTPUTS;
        } else if (instruction.getMnemonic() != Mnemonic.INT3) {
            for (UsedRegister used : factory.getInfo(instruction).getUsedRegisters()) {
                add(used.getRegister(), used.getAccess());
            }
        }
        if (instruction.hasOpKind(OpKind.MEMORY) && Register.isGPR(instruction.getMemoryBase())) {
            add(instruction.getMemoryBase(), OpAccess.READ);
        }
        boolean hasYmm = false;
        for (int operand = 0; operand < instruction.getOpCount(); operand++) {
            hasYmm |= Register.isYMM(instruction.getOpRegister(operand));
        }
        wide = hasYmm;
    }

    private void add(int register, int access) {
        boolean writes = Clobbers.writes(access);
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

    /** The lowest free register: r8 and above need a REX prefix, which an instruction with {@code ah} cannot have. */
    int spareGeneral() {
        return Long.numberOfTrailingZeros(~(generalIn | generalOut | mask(SP, BP)));
    }

    /** The scratch register that carries the upper half of {@code vector}. Each used register gets its own. */
    int partner(int vector) {
        long used = vectorIn | vectorOut;
        return members(~used)[Long.bitCount(used & (Abi.bit(vector) - 1))];
    }

    static int[] members(long mask) {
        return BitSet.valueOf(new long[] {mask}).stream().toArray();
    }
}
