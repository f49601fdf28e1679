package org.landfall.lift.plan;

/** Where a jump or a call arrives. */
public sealed interface Target {
    default boolean isFunction() {
        return this instanceof Own || isNative();
    }

    /** Whether it may be outside the program, so that only the ABI says what it does. */
    default boolean isNative() {
        return this instanceof Import || this instanceof Computed;
    }

    /** A block of the same function. */
    record Local(int block) implements Target {}

    /** The lifted function with this number. */
    record Own(int function) implements Target {}

    record Import(long address, boolean returnsTwice) implements Target {}

    /** A function or an import that is looked up by its address at run time. */
    record Computed() implements Target {}

    /** An address that was not lifted. */
    record Lost(long address) implements Target {}

    /** A transfer that the lifter does not support. */
    record Refused(String reason) implements Target {}
}
