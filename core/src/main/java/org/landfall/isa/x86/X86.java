package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.AX;
import static org.landfall.isa.x86.Registers.BP;
import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.CX;
import static org.landfall.isa.x86.Registers.DI;
import static org.landfall.isa.x86.Registers.DX;
import static org.landfall.isa.x86.Registers.LESS;
import static org.landfall.isa.x86.Registers.PARITY;
import static org.landfall.isa.x86.Registers.R10;
import static org.landfall.isa.x86.Registers.R11;
import static org.landfall.isa.x86.Registers.R8;
import static org.landfall.isa.x86.Registers.R9;
import static org.landfall.isa.x86.Registers.SI;
import static org.landfall.isa.x86.Registers.SIGN;
import static org.landfall.isa.x86.Registers.SP;
import static org.landfall.isa.x86.Registers.ZERO;
import static org.landfall.isa.x86.Registers.mask;

import java.util.List;
import java.util.Set;
import org.landfall.elf.Memory;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;

/** The x86 instruction set under one calling convention. */
public record X86(Abi abi) implements InstructionSet {
    private static final long FLAGS = mask(CARRY, ZERO, SIGN, LESS, PARITY);
    private static final long EXIT = 60;
    private static final long EXIT_GROUP = 231;
    private static final long SIGNAL_RETURN = 15;

    /** x86-64 with the System V ABI. */
    public static X86 systemV64() {
        return new X86(new Abi(
                /* wordSize= */ 8,
                Registers.COUNT,
                /* stackPointer= */ SP,
                /* framePointer= */ BP,
                List.of(DI, SI, DX, CX, R8, R9),
                /* result= */ AX,
                /* callerSaved= */ mask(AX, CX, DX, SI, DI, R8, R9, R10, R11) | FLAGS,
                FLAGS,
                // AL counts the vector arguments of a variadic call, and R10 is the static chain.
                /* definedAtEntry= */ mask(DI, SI, DX, CX, R8, R9, AX, R10, SP),
                /* returnAddressSize= */ 8,
                /* exceptionRegister= */ AX,
                /* selectorRegister= */ DX,
                /* dwarfStackPointer= */ 7,
                /* systemCallNumber= */ AX,
                Set.of(EXIT, EXIT_GROUP, SIGNAL_RETURN),
                /* functionAlignment= */ 16));
    }

    @Override
    public Decoder newDecoder(Memory memory) {
        return new X86Decoder(memory, abi.wordBits());
    }
}
