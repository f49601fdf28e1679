package org.landfall.cfg.model;

import java.util.OptionalLong;

/**
 * How the targets of an indirect jump or call were found. Those that are known one by one are the block's edges and
 * callees; {@code rest} says which others there may be.
 * @param extent for a jump table, how its end was found
 * @param slot for {@link Rest#VIRTUAL}, the offset in the vtable
 * @param register the register that gives the target when a thunk or stub does the transfer, else -1
 * @param load the offset from that register at which the target is stored, unless the register holds it; without a register, an address
 */
public record Indirect(
        Status status, String method, Extent extent, Rest rest, long slot, int register, OptionalLong load) {
    public static final String JUMP_TABLE = "jump-table";
    public static final String CONSTANT = "constant";
    public static final String CONSTANT_TABLE = "constant-table";
    public static final String GOT = "got";
    public static final String IFUNC = "ifunc";
    public static final String COMPUTED = "computed";
    public static final String RELATIVE_VTABLE = "relative-vtable";

    /** From best to worst. */
    public enum Status {
        /** The targets were derived from values. */
        EXACT,
        /** The targets are a safe superset. */
        BOUNDED,
        /** Targets may be missing. */
        UNRESOLVED
    }

    /** From best to worst. */
    public enum Extent {
        /** No table was read. */
        NONE,
        /** A bounds check, or the width of the index, proves that the table has no further entry. */
        CHECKED,
        /** The table is taken to end at the next object, or at the first entry that is no case. */
        INFERRED
    }

    public enum Rest {
        NONE,
        /** The target is loaded from a table that an object points to, as a virtual function is. */
        VIRTUAL,
        /** Any function whose address is taken. */
        POINTER,
        /** The return of any call to {@code setjmp}. */
        LONG_JUMP,
        /** Any landing pad. */
        UNWINDER
    }

    /** Whether the transfer can reach a function that is not among the block's callees. */
    public boolean callsOthers() {
        return rest == Rest.VIRTUAL || rest == Rest.POINTER;
    }
}
