package org.landfall.lift.plan;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.isa.x86.ExtraRegisters;
import org.landfall.isa.x86.X86;
import org.landfall.lift.llvm.LlvmType;

/**
 * Numbers all machine state, so that any set of it is a mask. A slot is a register, an extra register such as a vector,
 * or a pseudo-register that describes the transfer at the end of a block.
 */
public final class Slots {
    private static final Abi ABI = X86.systemV64().abi();
    private static final int VECTOR = ABI.registerCount();

    public static final int STACK = ABI.stackPointer();
    public static final int EXCEPTION = ABI.exceptionRegister();
    public static final int SELECTOR = ABI.selectorRegister();
    public static final int RESULT = ABI.result();
    static final int DIRECTION = VECTOR + ExtraRegisters.DIRECTION;

    /** Where the transfer that ends a block goes, whether it is taken, and its own address. */
    public static final int TARGET = VECTOR + ExtraRegisters.COUNT;

    public static final int CONDITION = TARGET + 1;
    public static final int SITE = TARGET + 2;
    static final int COUNT = TARGET + 3;

    /** In the order in which the trampolines find them: six in registers, three on the stack, then the vectors. */
    public static final int[] NATIVE_PARAMETERS = IntStream.concat(
                    IntStream.concat(
                            ABI.arguments().stream().mapToInt(Integer::intValue), IntStream.of(RESULT, STACK, TARGET)),
                    IntStream.range(VECTOR, VECTOR + 8))
            .toArray();

    /** The ABI returns in two integer and two vector registers. LLVM uses three and four for an internal function. */
    static final int[] NATIVE_RESULTS = {
        RESULT, SELECTOR, ABI.arguments().get(3), VECTOR, VECTOR + 1, VECTOR + 2, VECTOR + 3
    };

    public static final long ARGUMENTS = mask(NATIVE_PARAMETERS) & ~bit(TARGET);
    static final long WIDE_ARGUMENTS = 0xffL << (VECTOR + ExtraRegisters.UPPER);
    public static final long RESULTS = mask(RESULT, SELECTOR, VECTOR, VECTOR + 1);
    static final long POSSIBLE_RESULTS = mask(NATIVE_RESULTS);
    public static final long CALLEE_SAVED = (bit(VECTOR) - 1) & ~ABI.callerSaved() & ~bit(STACK);
    public static final long CALLER_SAVED = (bit(COUNT) - 1) & ~CALLEE_SAVED & ~bit(STACK);

    /** The slots that are never passed or returned. The ABI keeps the direction flag clear at calls and returns. */
    static final long LOCAL = mask(DIRECTION, TARGET, CONDITION, SITE);

    private Slots() {}

    public static long bit(int slot) {
        return 1L << slot;
    }

    public static long mask(int... slots) {
        long mask = 0;
        for (int slot : slots) {
            mask |= bit(slot);
        }
        return mask;
    }

    public static boolean has(long mask, int slot) {
        return (mask & bit(slot)) != 0;
    }

    public static int[] members(long mask) {
        return BitSet.valueOf(new long[] {mask}).stream().toArray();
    }

    public static LlvmType type(int slot) {
        if (has(ABI.flags(), slot) || slot == DIRECTION || slot == CONDITION) {
            return LlvmType.BIT;
        }
        return slot >= VECTOR && slot < DIRECTION ? LlvmType.VECTOR : LlvmType.WORD;
    }

    /** The slot that an operation reads, or -1. */
    public static int readBy(Ops ops, int index) {
        Op op = ops.op(index);
        if (op == Op.GET) {
            return ops.registerOf(index);
        }
        return op == Op.GET_EXTRA ? VECTOR + ops.registerOf(index) : -1;
    }

    /** The slot that an operation writes, or -1. */
    public static int writtenBy(Ops ops, int index) {
        return switch (ops.op(index)) {
            case PUT -> ops.registerOf(index);
            case PUT_EXTRA -> VECTOR + ops.registerOf(index);
            case TARGET -> TARGET;
            case CONDITION -> CONDITION;
            default -> -1;
        };
    }
}
