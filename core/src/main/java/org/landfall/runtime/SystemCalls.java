package org.landfall.runtime;

import java.util.Set;
import org.landfall.image.Machine;

/** The numbers of the Linux system calls through which the C library gets functions to run later. */
public record SystemCalls(Set<Long> startThread, long installSignalHandler) {
    private static final long CLONE3 = 435;

    /** {@code clone} and {@code clone3}, and {@code rt_sigaction}. */
    public static SystemCalls of(Machine machine) {
        return switch (machine) {
            case X86_64 -> new SystemCalls(Set.of(56L, CLONE3), 13);
            case X86_32 -> new SystemCalls(Set.of(120L, CLONE3), 174);
            case POWERPC -> new SystemCalls(Set.of(120L, CLONE3), 173);
            case AARCH64 -> new SystemCalls(Set.of(220L, CLONE3), 134);
        };
    }
}
