package org.landfall.format.elf;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Machine;
import org.landfall.image.Relocation;

/** An architecture's number in the ELF header, and the numbers of its dynamic relocation types. */
record ElfMachine(
        Machine machine, int number, int absolute, int copy, int globalData, int jumpSlot, int relative, int indirect) {
    private static final List<ElfMachine> SUPPORTED = List.of(
            new ElfMachine(Machine.X86_64, 62, 1, 5, 6, 7, 8, 37),
            new ElfMachine(Machine.X86_32, 3, 1, 5, 6, 7, 8, 42),
            new ElfMachine(Machine.POWERPC, 20, 1, 19, 20, 21, 22, 248),
            new ElfMachine(Machine.AARCH64, 183, 257, 1024, 1025, 1026, 1027, 1032));

    private static final int POWERPC_UNALIGNED_ABSOLUTE = 24;
    private static final Map<Integer, CodeField> POWERPC_FIELDS = Map.of(
            4, CodeField.LOW_HALF, 5, CodeField.HIGH_HALF, 6, CodeField.ADJUSTED_HIGH_HALF, 10, CodeField.DISPLACEMENT);

    static @Nullable ElfMachine of(int number) {
        return SUPPORTED.stream()
                .filter(each -> each.number == number)
                .findFirst()
                .orElse(null);
    }

    static String nameOf(int number) {
        ElfMachine supported = of(number);
        return switch (number) {
            case 2 -> "SPARC";
            case 4 -> "m68k";
            case 8 -> "MIPS";
            case 21 -> "PowerPC64";
            case 22 -> "s390";
            case 40 -> "ARM";
            case 43 -> "SPARC V9";
            case 243 -> "RISC-V";
            case 258 -> "LoongArch";
            default -> supported == null ? "machine " + number : supported.machine.displayName();
        };
    }

    /** The field of an instruction that a relocation of this type fills, or null. */
    @Nullable
    CodeField codeField(int type) {
        if (machine == Machine.X86_32) {
            return type == 2 ? CodeField.DISPLACEMENT_FROM_END : null;
        }
        return machine == Machine.POWERPC ? POWERPC_FIELDS.get(type) : null;
    }

    Relocation.Kind relocationKind(int type) {
        if (type == relative
                || type == absolute
                || (machine == Machine.POWERPC && type == POWERPC_UNALIGNED_ABSOLUTE)) {
            return Relocation.Kind.POINTER;
        } else if (type == globalData) {
            return Relocation.Kind.GOT_SLOT;
        } else if (type == jumpSlot) {
            return Relocation.Kind.JUMP_SLOT;
        } else if (type == indirect) {
            return Relocation.Kind.RESOLVER;
        }
        return type == copy ? Relocation.Kind.COPY : Relocation.Kind.OPAQUE;
    }
}
