package org.landfall.image;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The architectures whose relocations the reader understands, with their relocation numbers. */
public enum Machine {
    X86_64(62, 1, 5, 6, 7, 8, 37),
    X86_32(3, 1, 5, 6, 7, 8, 42),
    POWERPC(20, 1, 19, 20, 21, 22, 248),
    AARCH64(183, 257, 1024, 1025, 1026, 1027, 1032);

    private static final Map<Integer, String> NAMES = Map.ofEntries(
            Map.entry(2, "SPARC"),
            Map.entry(3, "x86-32"),
            Map.entry(4, "m68k"),
            Map.entry(8, "MIPS"),
            Map.entry(20, "PowerPC"),
            Map.entry(21, "PowerPC64"),
            Map.entry(22, "s390"),
            Map.entry(40, "ARM"),
            Map.entry(43, "SPARC V9"),
            Map.entry(62, "x86-64"),
            Map.entry(183, "AArch64"),
            Map.entry(243, "RISC-V"),
            Map.entry(258, "LoongArch"));

    private final int number;
    private final int absolute;
    private final int copy;
    private final int globalData;
    private final int jumpSlot;
    private final int relative;
    private final int indirect;

    Machine(int number, int absolute, int copy, int globalData, int jumpSlot, int relative, int indirect) {
        this.number = number;
        this.absolute = absolute;
        this.copy = copy;
        this.globalData = globalData;
        this.jumpSlot = jumpSlot;
        this.relative = relative;
        this.indirect = indirect;
    }

    public static @Nullable Machine of(int number) {
        for (Machine machine : values()) {
            if (machine.number == number) {
                return machine;
            }
        }
        return null;
    }

    public static String nameOf(int number) {
        return NAMES.getOrDefault(number, "machine " + number);
    }

    public Relocation.Kind relocationKind(int type) {
        if (type == relative || type == absolute) {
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
