package org.landfall.isa.ppc;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.image.Memory;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;

/** 32-bit PowerPC under one calling convention. */
public record PowerPc(Abi abi) implements InstructionSet {
    private static final Set<Long> EXITS =
            Set.of(/* exit */ 1L, /* exit_group */ 234L, /* sigreturn */ 119L, /* rt_sigreturn */ 172L);

    public static PowerPc systemV() {
        // The thread pointer and the base of the small data area.
        long fixed = Abi.bit(2) | Abi.bit(13);
        long volatileFields = Registers.fields(0, 1) | Registers.fields(5, 7);
        // A variadic call says in this bit whether it passes floating-point arguments.
        long variadic = Abi.bit(Registers.condition(1, Registers.EQ));
        long scratch = Abi.bit(0) | Abi.bits(11, 12) | Abi.bit(Registers.COUNTER);
        return new PowerPc(new Abi(
                /* wordSize= */ 4,
                Registers.COUNT,
                /* stackPointer= */ Registers.SP,
                /* framePointer= */ 31,
                List.of(3, 4, 5, 6, 7, 8, 9, 10),
                /* result= */ 3,
                /* callerSaved= */ Abi.bit(0)
                        | Abi.bits(3, 12)
                        | Abi.bits(Registers.LINK, Registers.CARRY)
                        | volatileFields,
                /* flags= */ Abi.bits(Registers.CARRY, Registers.COUNT - 1),
                // r11 is the static chain.
                /* definedAtEntry= */ Abi.bit(Registers.SP)
                        | Abi.bits(3, 11)
                        | Abi.bit(Registers.LINK)
                        | fixed
                        | variadic,
                /* returnAddressSize= */ 0,
                /* exceptionRegister= */ 3,
                /* selectorRegister= */ 4,
                /* dwarfStackPointer= */ 1,
                /* systemCallNumber= */ 0,
                EXITS,
                /* functionAlignment= */ 4,
                /* instructionAlignment= */ 4,
                /* linkRegister= */ Registers.LINK,
                /* firstStackArgument= */ 8,
                dwarfRegisters(),
                new Abi.Linkage(true, /* gotRegister= */ 30, fixed, scratch)));
    }

    /** The link and count registers have one number in {@code .eh_frame} and another in debug sections. */
    private static Map<Integer, Integer> dwarfRegisters() {
        Map<Integer, Integer> numbers = new HashMap<>(
                Map.of(65, Registers.LINK, 108, Registers.LINK, 66, Registers.COUNTER, 109, Registers.COUNTER));
        for (int register = 0; register < Registers.LINK; register++) {
            numbers.put(register, register);
        }
        return Map.copyOf(numbers);
    }

    @Override
    public Decoder newDecoder(Memory memory) {
        return new PowerPcDecoder(memory);
    }
}
