package org.landfall.calls.classes;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.landfall.rtti.Type;

/** A compiler-made table of virtual functions. Tables compare by identity. */
public final class VirtualTable {
    /** The position of its file among the modules. */
    public final int module;

    public final long addressPoint;
    /** How far into the object the pointer to this table lies. */
    public final long offset;
    /** The class of the whole object; null without run-time type information. */
    public final @Nullable Type type;

    private final long[] functions;
    private final boolean hasNulls;

    VirtualTable(int module, long addressPoint, long offset, @Nullable Type type, long[] functions) {
        this.module = module;
        this.addressPoint = addressPoint;
        this.offset = offset;
        this.type = type;
        this.functions = functions;
        hasNulls = Arrays.stream(functions).anyMatch(function -> function == 0);
    }

    /**
     * An abstract class may have nulls for its destructors and its pure functions, and those at the end are not seen.
     */
    public boolean mayBeLonger() {
        return hasNulls;
    }

    public int size() {
        return functions.length;
    }

    /** The function or import in a slot, counted from 0; or 0 if there is none. */
    public long function(long slot) {
        return slot >= 0 && slot < functions.length ? functions[(int) slot] : 0;
    }

    /** The first slot that holds the function, or -1. */
    int slotOf(long function) {
        return LongArrayList.wrap(functions).indexOf(function);
    }

    int lastSlotOf(long function) {
        return LongArrayList.wrap(functions).lastIndexOf(function);
    }
}
