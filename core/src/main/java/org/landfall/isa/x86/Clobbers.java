package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.MemorySize;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.info.InstructionInfo;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import com.github.icedland.iced.x86.info.OpAccess;
import com.github.icedland.iced.x86.info.UsedMemory;
import com.github.icedland.iced.x86.info.UsedRegister;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Conservative effects of any instruction: whatever iced says that it may write becomes unknown. */
record Clobbers(Instruction raw, Operands operands, int wordBits, InstructionInfoFactory factory) {

    void lower(Ops ops) {
        InstructionInfo info = factory.getInfo(raw);
        consumeInputs(ops, info);
        for (UsedMemory memory : info.getUsedMemory()) {
            if (writes(memory.getAccess())) {
                clobberMemory(ops, memory);
            }
        }
        for (UsedRegister used : info.getUsedRegisters()) {
            if (writes(used.getAccess()) && Register.isGPR(used.getRegister())) {
                clobberRegister(ops, info, used);
            }
        }
        Flags.clobber(ops, raw.getRflagsModified());
    }

    private void consumeInputs(Ops ops, InstructionInfo info) {
        for (UsedRegister used : info.getUsedRegisters()) {
            int register = used.getRegister();
            if (Register.isGPR(register) && reads(used.getAccess()) && !locatesStackSlot(register)) {
                ops.consume(ops.get(wordBits, Operands.whole(register)));
            }
        }
    }

    private boolean locatesStackSlot(int register) {
        boolean locates = register == raw.getMemoryBase() || raw.isStackInstruction();
        return locates && Operands.whole(register) == Registers.SP;
    }

    private static boolean reads(int access) {
        return access != OpAccess.WRITE && access != OpAccess.COND_WRITE && access != OpAccess.NONE;
    }

    static boolean writes(int access) {
        return access >= OpAccess.WRITE && access <= OpAccess.READ_COND_WRITE;
    }

    private void clobberMemory(Ops ops, UsedMemory memory) {
        int size = MemorySize.getSize(memory.getMemorySize());
        if (raw.hasOpKind(OpKind.MEMORY)) {
            // A bit string can reach past its operand, and a save area has no fixed size.
            boolean sized = !raw.isSaveRestoreInstruction() && !isBitStringWithRegisterOffset();
            ops.clobber(operands.address(ops), sized ? size : 0);
        } else if (Register.isGPR(memory.getBase())) {
            int base = ops.get(wordBits, Operands.whole(memory.getBase()));
            ops.clobber(ops.withConstant(Op.ADD, base, memory.getDisplacement()), size);
        } else {
            ops.clobber(ops.unknown(wordBits), 0);
        }
    }

    private boolean isBitStringWithRegisterOffset() {
        int mnemonic = raw.getMnemonic();
        boolean changesBit = mnemonic == Mnemonic.BTS || mnemonic == Mnemonic.BTR || mnemonic == Mnemonic.BTC;
        return changesBit && raw.getOp1Kind() == OpKind.REGISTER;
    }

    private void clobberRegister(Ops ops, InstructionInfo info, UsedRegister used) {
        int register = Operands.whole(used.getRegister());
        int moved = raw.getStackPointerIncrement();
        if (register == Registers.SP && moved != 0) {
            ops.put(register, ops.withConstant(Op.ADD, ops.get(wordBits, register), moved));
        } else if (isNarrowDestination(info, register)) {
            ops.put(register, ops.resize(wordBits, ops.unknown(32)));
        } else {
            ops.put(register, ops.unknown(wordBits));
        }
    }

    private boolean isNarrowDestination(InstructionInfo info, int register) {
        return raw.getOp0Kind() == OpKind.REGISTER
                && Register.isGPR32(raw.getOp0Register())
                && Operands.whole(raw.getOp0Register()) == register
                && (info.getOp0Access() == OpAccess.WRITE || info.getOp0Access() == OpAccess.READ_WRITE);
    }
}
