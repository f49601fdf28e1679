package org.landfall.ir;

import java.util.List;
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
        int functionAlignment) {

    public static long bit(int register) {
        return 1L << register;
    }

    public int wordBits() {
        return 8 * wordSize;
    }
}
