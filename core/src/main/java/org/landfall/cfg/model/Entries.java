package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.landfall.support.Sorted;

/** The addresses that start functions, with the evidence for each. It changes only between rounds of exploration. */
public final class Entries {
    private static final int WEAK = bit(Evidence.CALL_FRAME) | bit(Evidence.TAIL_CALL) | bit(Evidence.POINTER);

    private final Long2IntOpenHashMap evidence = new Long2IntOpenHashMap();
    private final int alignment;
    private long[] sorted = new long[0];
    private long[] listed = new long[0];
    private boolean mostlyAligned;

    /** @param alignment the boundary that optimising compilers start functions on */
    public Entries(int alignment) {
        this.alignment = alignment;
    }

    private static int bit(Evidence reason) {
        return 1 << reason.ordinal();
    }

    /** Returns whether the address is new. */
    public boolean add(long address, Evidence reason) {
        int before = evidence.get(address);
        evidence.put(address, before | bit(reason));
        return before == 0;
    }

    public boolean contains(long address) {
        return evidence.containsKey(address);
    }

    public boolean has(long address, Evidence reason) {
        return (evidence.get(address) & bit(reason)) != 0;
    }

    /** Whether the evidence could not also be that of a split-off part. */
    public boolean isCertain(long address) {
        return (evidence.get(address) & ~WEAK) != 0;
    }

    /** Whether {@code address} lies in a function whose start and end a runtime's table gives. */
    public boolean isInListedFunction(long address) {
        int below = Sorted.floor(listed, address);
        return below >= 0 && below < listed.length - 1;
    }

    /** Adds the ascending entries of a table that lists every function in its range. */
    public void addListed(long[] table) {
        listed = table;
        for (long entry : table) {
            add(entry, Evidence.FUNCTION_TABLE);
        }
    }

    Set<Evidence> evidence(long address) {
        Set<Evidence> reasons = EnumSet.noneOf(Evidence.class);
        for (Evidence reason : Evidence.values()) {
            if (has(address, reason)) {
                reasons.add(reason);
            }
        }
        return reasons;
    }

    /** Brings {@link #sorted} up to date. */
    public void settle() {
        sorted = Sorted.of(evidence.keySet());
        long aligned =
                Arrays.stream(sorted).filter(entry -> entry % alignment == 0).count();
        mostlyAligned = 3 * aligned >= 2L * sorted.length;
    }

    /** Whether the file was optimised for speed, so that alignment says something about where functions start. */
    public boolean areMostlyAligned() {
        return mostlyAligned;
    }

    public long[] sorted() {
        return sorted;
    }
}
