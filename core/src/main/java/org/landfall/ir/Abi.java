package org.landfall.ir;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * An architecture's registers and calling convention. Registers are numbered from 0 and fit a 64-bit mask.
 *
 * @param arguments the registers of the first integer arguments; the rest are on the stack
 * @param callerSaved the mask of registers that a call may change, flags included
 * @param flags the mask of one-bit condition registers
 * @param definedAtEntry the mask of registers whose value on entry to a function has a meaning
 * @param returnAddressSize the bytes that a call pushes, and its return pops
 * @param exceptionRegister holds the exception on entry to a landing pad
 * @param selectorRegister holds the selector on entry to a landing pad
 * @param dwarfStackPointer the stack pointer's number in call frames
 * @param exitSystemCalls the numbers of the system calls that do not return
 * @param functionAlignment the boundary that optimising compilers start functions on
 * @param instructionAlignment the boundary that every instruction starts on
 * @param linkRegister where a call puts the return address, or -1 if it pushes it
 * @param firstStackArgument the offset of the first stack argument from the stack pointer, just before the call runs
 * @param dwarfRegisters the register for each DWARF number that has one
 */
public record Abi(
        int wordSize,
        int registerCount,
        int stackPointer,
        int framePointer,
        List<Integer> arguments,
        int result,
        long callerSaved,
        long flags,
        long definedAtEntry,
        int returnAddressSize,
        int exceptionRegister,
        int selectorRegister,
        int dwarfStackPointer,
        int systemCallNumber,
        Set<Long> exitSystemCalls,
        int functionAlignment,
        int instructionAlignment,
        int linkRegister,
        int firstStackArgument,
        Map<Integer, Integer> dwarfRegisters,
        Linkage linkage) {

    /**
     * How code reaches addresses and imports.
     *
     * @param addressesInPairs whether it takes several instructions to build an address
     * @param gotRegister where import stubs expect the address of the GOT, or -1
     * @param fixedRegisters the mask of registers that hold one value for the whole run of a thread
     * @param stubScratch the mask of registers that stubs and veneers may change between a call and its callee
     */
    public record Linkage(boolean addressesInPairs, int gotRegister, long fixedRegisters, long stubScratch) {}

    /** The mask of the registers from {@code first} to {@code last}. */
    public static long bits(int first, int last) {
        return (-1L << first) & (-1L >>> (Long.SIZE - 1 - last));
    }

    public static long bit(int register) {
        return 1L << register;
    }

    /** The mask of the registers that carry arguments. */
    public long argumentMask() {
        return arguments.stream().mapToLong(Abi::bit).sum();
    }

    /** The mask of the registers that a pair of words comes back in: the two that a landing pad is entered with. */
    public long results() {
        return bit(result) | bit(selectorRegister);
    }

    public int wordBits() {
        return 8 * wordSize;
    }

    /** The register that has this number in call frames and debug information, or -1. */
    public int dwarfRegister(int number) {
        return dwarfRegisters.getOrDefault(number, -1);
    }

    public boolean addressesInPairs() {
        return linkage.addressesInPairs();
    }

    public int gotRegister() {
        return linkage.gotRegister();
    }

    public long stubScratch() {
        return linkage.stubScratch();
    }
}
