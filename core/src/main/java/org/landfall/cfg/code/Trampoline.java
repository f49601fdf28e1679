package org.landfall.cfg.code;

/** What a few instructions at a call's or jump's target do, if they only pass control on. */
public sealed interface Trampoline {
    Trampoline NONE = new None();

    /** Ordinary code. */
    record None() implements Trampoline {}

    /** A linker's stub for {@code destination}: an import, or a function of this file that others could replace. */
    record Stub(long destination) implements Trampoline {}

    /** Jumps to the address in a register, as a retpoline does. */
    record ThroughRegister(int register) implements Trampoline {}

    /**
     * A linker's stub whose slot is at {@code offset} from a register, which each caller sets to a table of its own.
     */
    record ThroughTable(int register, long offset) implements Trampoline {}

    /** A linker's stub for an IFUNC: it jumps to what a resolver has left in {@code slot}. */
    record Ifunc(long slot) implements Trampoline {}

    /** Returns to the caller of whoever jumped here. */
    record Return() implements Trampoline {}
}
