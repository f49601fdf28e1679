package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Code;
import com.github.icedland.iced.x86.CodeSize;
import com.github.icedland.iced.x86.FlowControl;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.fmt.FormatterOptions;
import com.github.icedland.iced.x86.fmt.StringOutput;
import com.github.icedland.iced.x86.fmt.intel.IntelFormatter;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Memory;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoded.Use;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;

/** Decodes with iced, and outlines each instruction's flow and the addresses that it names. */
final class X86Decoder implements Decoder {
    private static final int LINUX_SYSTEM_CALL_VECTOR = 0x80;

    private final CodeBytes bytes;
    private final com.github.icedland.iced.x86.dec.Decoder iced;
    private final com.github.icedland.iced.x86.Instruction raw = new com.github.icedland.iced.x86.Instruction();
    private final Decoded outline = new Decoded();
    private final Semantics semantics;
    private @Nullable IntelFormatter formatter;

    X86Decoder(Memory memory, int bits) {
        bytes = new CodeBytes(memory);
        iced = new com.github.icedland.iced.x86.dec.Decoder(bits, bytes, 0L);
        semantics = new Semantics(raw, bits);
    }

    @Override
    public Decoded decode(long address) {
        bytes.seek(address);
        iced.setIP(address);
        iced.decode(raw);
        outline.address = address;
        outline.length = raw.isInvalid() ? 1 : raw.getLength();
        outline.flow = flow();
        outline.target = outline.flow == FlowKind.NEXT ? 0 : raw.getNearBranchTarget();
        outline.padding = isPadding();
        outlineOperands();
        return outline;
    }

    private boolean isPadding() {
        return switch (raw.getMnemonic()) {
            case Mnemonic.NOP, Mnemonic.INT3 -> true;
            // The first 32-bit processors had no long no-op, so assemblers load a register with itself.
            case Mnemonic.LEA ->
                raw.getMemoryDisplacement64() == 0
                        && raw.getMemoryBase() == raw.getOp0Register()
                        && raw.getMemoryIndex() == Register.NONE
                        && raw.getCodeSize() == CodeSize.CODE32;
            default -> false;
        };
    }

    private FlowKind flow() {
        return switch (raw.getFlowControl()) {
            case FlowControl.NEXT -> raw.getCode() == Code.HLT ? FlowKind.TRAP : FlowKind.NEXT;
            case FlowControl.UNCONDITIONAL_BRANCH -> raw.isJmpShortOrNear() ? FlowKind.JUMP : FlowKind.INDIRECT_JUMP;
            case FlowControl.INDIRECT_BRANCH -> FlowKind.INDIRECT_JUMP;
            case FlowControl.CONDITIONAL_BRANCH -> FlowKind.BRANCH;
            case FlowControl.RETURN -> FlowKind.RETURN;
            case FlowControl.CALL -> callFlow();
            case FlowControl.INDIRECT_CALL -> FlowKind.INDIRECT_CALL;
            case FlowControl.INTERRUPT -> isSystemCallInterrupt() ? FlowKind.SYSTEM_CALL : FlowKind.BREAKPOINT;
            case FlowControl.XBEGIN_XABORT_XEND ->
                raw.getMnemonic() == Mnemonic.XBEGIN ? FlowKind.BRANCH : FlowKind.NEXT;
            default -> raw.isInvalid() ? FlowKind.INVALID : FlowKind.TRAP;
        };
    }

    private FlowKind callFlow() {
        if (raw.isCallNear()) {
            return FlowKind.CALL;
        } else if (raw.getMnemonic() == Mnemonic.SYSCALL || raw.getMnemonic() == Mnemonic.SYSENTER) {
            return FlowKind.SYSTEM_CALL;
        }
        return raw.isCallFar() ? FlowKind.INDIRECT_CALL : FlowKind.NEXT;
    }

    private boolean isSystemCallInterrupt() {
        return raw.getCode() == Code.INT_IMM8 && (raw.getImmediate8() & 0xff) == LINUX_SYSTEM_CALL_VECTOR;
    }

    private void outlineOperands() {
        outline.use = Use.NONE;
        outline.immediate = 0;
        int count = raw.getOpCount();
        for (int operand = 0; operand < count; operand++) {
            switch (raw.getOpKind(operand)) {
                case OpKind.MEMORY -> outlineMemory(operand);
                case OpKind.IMMEDIATE32 -> outline.immediate = raw.getImmediate32() & 0xffffffffL;
                case OpKind.IMMEDIATE64, OpKind.IMMEDIATE32TO64 -> outline.immediate = raw.getImmediate(operand);
                default -> {}
            }
        }
    }

    private void outlineMemory(int operand) {
        int segment = raw.getSegmentPrefix();
        if (raw.getMemoryDisplSize() < 4 || outline.padding || segment == Register.FS || segment == Register.GS) {
            return;
        }
        outline.reference = raw.getMemoryDisplacement64();
        boolean absolute = raw.getMemoryBase() == Register.NONE && raw.getMemoryIndex() == Register.NONE;
        if (!absolute && !raw.isIPRelativeMemoryOperand()) {
            outline.use = Use.INDEXES;
        } else if (raw.getMnemonic() == Mnemonic.LEA) {
            outline.use = absolute ? Use.INDEXES : Use.FORMS;
        } else {
            outline.use = operand == 0 && writesFirstOperand() ? Use.WRITES : Use.READS;
        }
    }

    private boolean writesFirstOperand() {
        return switch (raw.getMnemonic()) {
            case Mnemonic.CMP, Mnemonic.TEST, Mnemonic.BT, Mnemonic.PUSH, Mnemonic.CALL, Mnemonic.JMP -> false;
            default -> true;
        };
    }

    @Override
    public void lower(Ops ops) {
        semantics.lower(ops, outline.flow);
    }

    @Override
    public String format() {
        if (formatter == null) {
            formatter = new IntelFormatter();
            FormatterOptions options = formatter.getOptions();
            options.setHexPrefix("0x");
            options.setHexSuffix("");
            options.setUppercaseHex(false);
            options.setBranchLeadingZeros(false);
            options.setShowBranchSize(false);
            options.setSpaceAfterOperandSeparator(true);
        }
        StringOutput text = new StringOutput();
        formatter.format(raw, text);
        return text.toString();
    }
}
