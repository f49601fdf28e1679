package org.landfall.isa.arm64;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.landfall.image.Memory;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;

/** AArch64 under one calling convention. */
public record Arm64(Abi abi) implements InstructionSet {
    private static final Set<Long> EXITS = Set.of(/* exit */ 93L, /* exit_group */ 94L, /* rt_sigreturn */ 139L);

    /** The procedure call standard, as Linux uses it. */
    public static Arm64 standard() {
        long flags = Abi.bits(Registers.NEGATIVE, Registers.LESS);
        return new Arm64(new Abi(
                /* wordSize= */ 8,
                Registers.COUNT,
                /* stackPointer= */ Registers.SP,
                /* framePointer= */ Registers.FRAME,
                List.of(0, 1, 2, 3, 4, 5, 6, 7),
                /* result= */ 0,
                /* callerSaved= */ Abi.bits(0, 18) | Abi.bit(Registers.LINK) | flags,
                flags,
                // x8 points to a result in memory, and x18 is the static chain.
                /* definedAtEntry= */ Abi.bits(0, 8) | Abi.bit(18) | Abi.bits(Registers.LINK, Registers.SP),
                /* returnAddressSize= */ 0,
                /* exceptionRegister= */ 0,
                /* selectorRegister= */ 1,
                /* dwarfStackPointer= */ 31,
                /* systemCallNumber= */ 8,
                EXITS,
                /* functionAlignment= */ 4,
                /* instructionAlignment= */ 4,
                /* linkRegister= */ Registers.LINK,
                /* firstStackArgument= */ 0,
                IntStream.rangeClosed(0, Registers.SP)
                        .boxed()
                        .collect(Collectors.toUnmodifiableMap(number -> number, number -> number)),
                new Abi.Linkage(true, /* gotRegister= */ -1, /* fixedRegisters= */ 0, Abi.bits(16, 17))));
    }

    @Override
    public Decoder newDecoder(Memory memory) {
        return new Arm64Decoder(memory);
    }
}
