package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.AX;
import static org.landfall.isa.x86.Registers.BP;
import static org.landfall.isa.x86.Registers.BX;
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

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.image.Memory;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;

/** The x86 instruction set under one calling convention. */
public record X86(Abi abi) implements InstructionSet {
    private static final long FLAGS = mask(CARRY, ZERO, SIGN, LESS, PARITY);
    private static final Set<Long> EXITS_64 = Set.of(/* exit */ 60L, /* exit_group */ 231L, /* rt_sigreturn */ 15L);
    private static final Set<Long> EXITS_32 =
            Set.of(/* exit */ 1L, /* exit_group */ 252L, /* sigreturn */ 119L, /* rt_sigreturn */ 173L);

    /** x86-64 with the System V ABI. */
    public static X86 systemV64() {
        return systemV(
                /* wordSize= */ 8,
                /* arguments= */ List.of(DI, SI, DX, CX, R8, R9),
                /* callerSaved= */ mask(AX, CX, DX, SI, DI, R8, R9, R10, R11),
                // AL counts the vector arguments of a variadic call, and R10 is the static chain.
                /* definedAtEntry= */ mask(DI, SI, DX, CX, R8, R9, AX, R10, SP),
                /* dwarfOrder= */ List.of(AX, DX, CX, BX, SI, DI, BP, SP, R8, R9, R10, R11, 12, 13, 14, 15),
                new Abi.Linkage(false, /* gotRegister= */ -1, /* fixedRegisters= */ 0, mask(R11)));
    }

    /** x86-32 with the System V ABI. */
    public static X86 systemV32() {
        return systemV(
                /* wordSize= */ 4,
                /* arguments= */ List.of(),
                /* callerSaved= */ mask(AX, CX, DX),
                // Compilers pass the arguments of local functions in these three.
                /* definedAtEntry= */ mask(AX, DX, CX, SP),
                /* dwarfOrder= */ List.of(AX, CX, DX, BX, SP, BP, SI, DI),
                new Abi.Linkage(true, /* gotRegister= */ BX, /* fixedRegisters= */ 0, /* stubScratch= */ 0));
    }

    private static X86 systemV(
            int wordSize,
            List<Integer> arguments,
            long callerSaved,
            long definedAtEntry,
            List<Integer> dwarfOrder,
            Abi.Linkage linkage) {
        return new X86(new Abi(
                wordSize,
                Registers.COUNT,
                /* stackPointer= */ SP,
                /* framePointer= */ BP,
                arguments,
                /* result= */ AX,
                callerSaved | FLAGS,
                FLAGS,
                definedAtEntry,
                /* returnAddressSize= */ wordSize,
                /* exceptionRegister= */ AX,
                /* selectorRegister= */ DX,
                /* dwarfStackPointer= */ dwarfOrder.indexOf(SP),
                /* systemCallNumber= */ AX,
                wordSize == 8 ? EXITS_64 : EXITS_32,
                /* functionAlignment= */ 16,
                /* instructionAlignment= */ 1,
                /* linkRegister= */ -1,
                /* firstStackArgument= */ 0,
                numbered(dwarfOrder),
                linkage));
    }

    private static Map<Integer, Integer> numbered(List<Integer> registers) {
        Map<Integer, Integer> numbers = new HashMap<>();
        for (int register : registers) {
            numbers.put(numbers.size(), register);
        }
        return Map.copyOf(numbers);
    }

    @Override
    public Decoder newDecoder(Memory memory) {
        return new X86Decoder(memory, abi.wordBits());
    }
}
