package org.landfall.calls.facts;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.landfall.ir.Abi;

/**
 * Numbers the places that a function can be given a pointer in: the argument registers, then the first words of the
 * stack, then the registers that have a special use, such as the address of a result.
 */
public final class Parameters {
    private static final int CONVENTIONAL = 10;

    private final Abi abi;
    /** By position; -1 for a word of the stack. */
    private final int[] registers;

    public Parameters(Abi abi) {
        this.abi = abi;
        IntArrayList all = new IntArrayList(abi.arguments());
        while (all.size() < CONVENTIONAL) {
            all.add(-1);
        }
        long special = abi.definedAtEntry() & abi.callerSaved() & ~abi.argumentMask() & ~abi.flags();
        for (int register = 0; register < abi.registerCount(); register++) {
            boolean isResult = register == abi.result() && !abi.arguments().isEmpty();
            if ((special & Abi.bit(register)) != 0 && register != abi.linkRegister() && !isResult) {
                all.add(register);
            }
        }
        registers = all.toIntArray();
    }

    public int count() {
        return registers.length;
    }

    int inRegisters() {
        return abi.arguments().size();
    }

    /** Negative if the position is on the stack. */
    int register(int position) {
        return registers[position];
    }

    /** How far above the stack pointer at the callee's entry a position on the stack is. */
    long stackOffset(int position) {
        return abi.returnAddressSize() + abi.firstStackArgument() + (long) (position - inRegisters()) * abi.wordSize();
    }

    /** The position at this offset from the stack pointer at the entry, or -1. */
    int atStackOffset(long offset) {
        long distance = offset - stackOffset(inRegisters());
        long position = inRegisters() + distance / abi.wordSize();
        return distance >= 0 && distance % abi.wordSize() == 0 && position < CONVENTIONAL ? (int) position : -1;
    }
}
