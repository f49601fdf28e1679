package org.landfall.isa.x86;

import static org.landfall.isa.x86.ExtraRegisters.UPPER;
import static org.landfall.isa.x86.ExtraRegisters.VECTORS;
import static org.landfall.isa.x86.ExtraRegisters.VECTOR_BITS;
import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.PARITY;
import static org.landfall.isa.x86.Registers.SIGN;
import static org.landfall.isa.x86.Registers.ZERO;

import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.RflagsBits;
import com.github.icedland.iced.x86.enc.Encoder;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/**
 * Lowers an instruction to inline assembly: lists its input and output registers, and re-encodes it with its memory
 * operand's address in a spare register. The x87 stack and the control words stay in the processor between
 * instructions.
 */
record MachineCode(Instruction raw, Operands operands, int wordBits, InstructionInfoFactory factory) {
    private static final List<String> NAMES = List.of(
            "rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi", "r8", "r9", "r10", "r11", "r12", "r13", "r14",
            "r15");

    void lower(Ops ops) {
        if (raw.getMnemonic() == Mnemonic.VZEROUPPER || raw.getMnemonic() == Mnemonic.VZEROALL) {
            clearVectors(ops, raw.getMnemonic() == Mnemonic.VZEROALL ? 0 : UPPER);
            return;
        }
        String obstacle = obstacle();
        if (!obstacle.isEmpty()) {
            ops.refuse(obstacle);
            return;
        }
        Instruction moved = raw.copy();
        int pointer = new RegisterUse(raw, factory).spareGeneral();
        if (raw.hasOpKind(OpKind.MEMORY)) {
            addressThrough(moved, pointer);
        }
        RegisterUse use = new RegisterUse(moved, factory);
        String bytes = encode(moved);
        if (!use.isSupported() || bytes.isEmpty()) {
            ops.refuse("it uses the stack pointer, or a register that is not modelled");
        } else {
            emit(ops, use, pointer, bytes);
        }
    }

    private String obstacle() {
        if (wordBits != 64) {
            return "it is not modelled";
        } else if (raw.isSaveRestoreInstruction()) {
            return "it saves or restores all registers";
        } else if ((raw.getRflagsRead() & (RflagsBits.AF | RflagsBits.DF)) != 0 && !isTrap()) {
            return "it reads a flag that is not modelled";
        } else if (raw.getMnemonic() == Mnemonic.XLATB || Register.isVectorRegister(raw.getMemoryIndex())) {
            return "its address is not modelled";
        }
        boolean system = raw.getMnemonic() == Mnemonic.INT || raw.getMnemonic() == Mnemonic.SYSENTER;
        return system ? "a system call of another ABI" : "";
    }

    /** The kernel saves and restores the flags around these. */
    private boolean isTrap() {
        return raw.getMnemonic() == Mnemonic.SYSCALL || raw.getMnemonic() == Mnemonic.INT3;
    }

    private static void clearVectors(Ops ops, int first) {
        for (int register = first; register < UPPER + VECTORS; register++) {
            ops.putExtra(register, VectorOperands.zero(ops));
        }
    }

    private static void addressThrough(Instruction instruction, int pointer) {
        instruction.setSegmentPrefix(Register.NONE);
        instruction.setMemoryBase(Register.RAX + pointer);
        instruction.setMemoryIndex(Register.NONE);
        instruction.setMemoryIndexScale(1);
        instruction.setMemoryDisplacement64(0);
        instruction.setMemoryDisplSize(0);
    }

    private String encode(Instruction instruction) {
        StringJoiner bytes = new StringJoiner(",", ".byte ", "");
        Encoder encoder = new Encoder(wordBits, value -> bytes.add(Integer.toString(value & 0xff)));
        return encoder.tryEncode(instruction, 0) instanceof Integer ? bytes.toString() : "";
    }

    private void emit(Ops ops, RegisterUse use, int pointer, String bytes) {
        List<String> lines = new ArrayList<>();
        for (int register : RegisterUse.members(use.generalIn)) {
            boolean address = register == pointer && raw.hasOpKind(OpKind.MEMORY);
            input(ops, NAMES.get(register), address ? operands.address(ops) : ops.get(wordBits, register));
        }
        if (raw.getRflagsRead() != 0 && !isTrap()) {
            String spare = NAMES.get(use.spareGeneral());
            input(ops, spare, flagsWord(ops));
            lines.add("push %" + spare + "; popf");
        }
        for (int vector : RegisterUse.members(use.vectorIn)) {
            input(ops, "xmm" + vector, ops.getExtra(VECTOR_BITS, vector));
            if (use.wide) {
                input(ops, "xmm" + use.partner(vector), ops.getExtra(VECTOR_BITS, UPPER + vector));
                lines.add("vinsertf128 $1, %xmm" + use.partner(vector) + ", %ymm" + vector + ", %ymm" + vector);
            }
        }
        lines.add(bytes);
        if (use.wide) {
            for (int vector : RegisterUse.members(use.vectorOut)) {
                lines.add("vextractf128 $1, %ymm" + vector + ", %xmm" + use.partner(vector));
            }
            lines.add("vzeroupper");
        }
        ops.withText(Op.MACHINE_CODE, 0, String.join("; ", lines));
        outputs(ops, use);
    }

    private static void input(Ops ops, String place, int value) {
        ops.withText(Op.INPUT, ops.width(value), place, value);
    }

    private int flagsWord(Ops ops) {
        int[] conditions = {ConditionCode.B, ConditionCode.P, ConditionCode.E, ConditionCode.S, ConditionCode.O};
        int[] positions = {0, 2, 6, 7, 11};
        int word = ops.constant(wordBits, 0);
        for (int flag = 0; flag < conditions.length; flag++) {
            int bit = ops.resize(wordBits, Flags.condition(ops, conditions[flag]));
            word = ops.binary(Op.OR, word, ops.withConstant(Op.SHIFT_LEFT, bit, positions[flag]));
        }
        return word;
    }

    private void outputs(Ops ops, RegisterUse use) {
        for (int register : RegisterUse.members(use.generalOut)) {
            ops.put(register, ops.withText(Op.OUTPUT, wordBits, NAMES.get(register)));
        }
        for (int vector : RegisterUse.members(use.vectorOut)) {
            ops.putExtra(vector, ops.withText(Op.OUTPUT, VECTOR_BITS, "xmm" + vector));
            if (use.wide) {
                ops.putExtra(UPPER + vector, ops.withText(Op.OUTPUT, VECTOR_BITS, "xmm" + use.partner(vector)));
            } else if (use.clearsUpperHalves) {
                ops.putExtra(UPPER + vector, VectorOperands.zero(ops));
            }
        }
        int modified = isTrap() ? 0 : raw.getRflagsModified();
        int overflow = (modified & RflagsBits.OF) != 0 ? flag(ops, "o") : Flags.condition(ops, ConditionCode.O);
        outputFlag(ops, modified & RflagsBits.CF, CARRY, "c");
        outputFlag(ops, modified & RflagsBits.ZF, ZERO, "z");
        outputFlag(ops, modified & RflagsBits.PF, PARITY, "p");
        outputFlag(ops, modified & RflagsBits.SF, SIGN, "s");
        if ((modified & (RflagsBits.SF | RflagsBits.OF)) != 0) {
            ExactFlags.putOverflow(ops, overflow);
        }
    }

    private static void outputFlag(Ops ops, int modified, int register, String condition) {
        if (modified != 0) {
            ops.put(register, flag(ops, condition));
        }
    }

    private static int flag(Ops ops, String condition) {
        return ops.resize(1, ops.withText(Op.OUTPUT, 8, "@cc" + condition));
    }
}
