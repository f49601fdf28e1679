package org.landfall.lift;

/** Where a jump or a call arrives. */
sealed interface Destination {
    default boolean isFunction() {
        return this instanceof Own || isNative();
    }

    /** Whether it may be outside the program, so that only the ABI says what it does. */
    default boolean isNative() {
        return this instanceof Import || this instanceof Computed;
    }

    /** A block of the same function. */
    record Local(int block) implements Destination {}

    /** The lifted function with this number. */
    record Own(int function) implements Destination {}

    record Import(long address, boolean returnsTwice) implements Destination {}

    /** Whichever function or import the target turns out to be. */
    record Computed() implements Destination {}

    /** An address that was not lifted. */
    record Lost(long address) implements Destination {}

    record Refused(String reason) implements Destination {}
}
