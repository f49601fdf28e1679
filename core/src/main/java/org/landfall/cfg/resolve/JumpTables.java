package org.landfall.cfg.resolve;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.FunctionExtent;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Resolution;
import org.landfall.support.Sorted;
import org.landfall.values.Table;
import org.landfall.values.ValueSet;

/** Finds how far a jump table reaches, and so the cases of a switch. */
final class JumpTables {
    /** No table lies among the file's headers. */
    private static final long MIN_ADDRESS = 0x1000;

    /** Data is aligned to a cache line at most. */
    private static final int MAX_PADDING = 64;

    private final FunctionExtent extent;
    private final long[] objectStarts;
    private final Table table;
    private final boolean knowsAllReferences;
    private long emptyPart;

    /** The entry after the last one that was read without a check. */
    private long stop;

    /** Whether a table without a bounds check was read as far as its index can go, as a mask lets it be. */
    private boolean coversEveryIndex;

    private JumpTables(DiscoveryState discovery, FunctionExtent extent, Table table) {
        this.extent = extent;
        this.objectStarts = discovery.code.survey().trustedDataReferences();
        this.table = table;
knowsAllReferences = !discovery.code.abi().addressesInPairs();
    }

    /** The cases, or null if {@code table} is no jump table of this function. */
    static @Nullable Resolution read(DiscoveryState discovery, FunctionExtent extent, Table table) {
        JumpTables reader = new JumpTables(discovery, extent, table);
        LongArrayList checked = reader.checked();
        LongArrayList targets = checked != null ? checked : reader.unchecked();
        if (targets.longStream().noneMatch(extent::provesTable)) {
            return null;
        } else if (checked != null) {
            return Resolution.toCases(Indirect.Extent.CHECKED, Sorted.of(targets));
        }
        Indirect.Extent end = reader.coversEveryIndex ? Indirect.Extent.CHECKED : Indirect.Extent.INFERRED;
        Resolution cases = Resolution.toCases(end, Sorted.of(targets));
        return reader.coversEveryIndex ? cases : cases.or(reader.beyond());
    }

    /**
     * What may lie past the entry at which reading stopped. Nothing does if the table ends there, but it goes on if the
     * bounds check or the entry itself says so.
     */
    private Resolution beyond() {
        boolean isAllowed = isChecked(table) && Arrays.stream(table.checked().members()).anyMatch(entry -> entry == stop);
        long end = Sorted.after(objectStarts, stop - 1);
        if (isPaddingUpTo(end)) {
            // The comparison is about something else, and the compiler has proved a tighter bound.
            return Resolution.of(isAllowed ? Indirect.Status.BOUNDED : Indirect.Status.EXACT, Indirect.JUMP_TABLE, Indirect.Rest.NONE);
        } else if (!isAllowed && !isCaseOfUnknownOwner(stop)) {
            return Resolution.of(Indirect.Status.EXACT, Indirect.JUMP_TABLE, Indirect.Rest.NONE);
        }
        LongArrayList later = new LongArrayList();
for (long entry = stop; entry < end && entry - stop < ValueSet.LIMIT; entry += table.stride()) {
            table.valueAt(entry).stream().filter(extent::mayHoldCase).forEach(later::add);
        }
        return Resolution.of(Indirect.Status.UNRESOLVED, Indirect.JUMP_TABLE, Indirect.Rest.POINTER).withLabels(Sorted.of(later));
    }

    private boolean isPaddingUpTo(long end) {
        for (long entry = stop; entry < end && entry - stop < MAX_PADDING; entry += table.stride()) {
            if (!table.valueAt(entry).equals(table.origin())) {
                return false;
            }
        }
        return end - stop < MAX_PADDING;
    }

    /** Other data seldom leads into the middle of code, and another table would be referred to. */
    private boolean isCaseOfUnknownOwner(long entry) {
        return knowsAllReferences && table.stride() >= Integer.BYTES && table.valueAt(entry).stream().anyMatch(extent::isInnerInstruction);
    }

    /** Whether comparisons bound the index more tightly than its width does. */
    static boolean isChecked(Table table) {
        ValueSet entries = table.checked();
        return !entries.isEmpty()
                && entries.isSmall()
                && entries.hull().high() != table.representable().hull().high();
    }

    /** A bounds check gives the table's end. Its first entries are kept even where earlier tests rule them out. */
    private @Nullable LongArrayList checked() {
        if (!isChecked(table)) {
            return null;
        }
        ValueSet entries = table.checked();
        LongArrayList targets = new LongArrayList();
        long first = entries.hull().low();
        for (long entry = first; entry <= entries.hull().high(); entry += table.stride()) {
            if (!add(entry, targets)) {
                return null;
            }
        }
        long entry = first;
        while (entry > table.base() && !Sorted.contains(objectStarts, entry) && add(entry - table.stride(), targets)) {
            entry -= table.stride();
        }
        return targets;
    }

    /**
     * Without a check, the compiler has proved that the index stays in the table. The table then ends where the index
     * cannot reach, where another object starts, or at the first entry that is no case.
     */
    private LongArrayList unchecked() {
        LongArrayList targets = new LongArrayList();
        ValueSet representable = table.representable();
        if (!table.isScaled() && !representable.isSmall() && table.base() < MIN_ADDRESS) {
            return targets; // the index is a pointer, and the base the offset of a field
        }
        long start = start();
        long end = Sorted.after(objectStarts, start);
        ValueSet reachable = table.reachable();
        if (reachable.isSmall() && (reachable.count() < representable.count() || start != table.base())) {
            coversEveryIndex = true;
            for (long each : reachable.members()) {
                coversEveryIndex &= each < end && add(each, targets);
            }
        }
        // Nearly any byte passes for a case, so such a table is read no further than the index is known to go.
        if (table.stride() < Integer.BYTES && !targets.isEmpty()) {
stop = Math.min(end, reachable.hull().high() + table.stride());
            return targets;
        }
        ValueSet.Strided widest = representable.hull();
        long limit = widest.low() == table.base() && widest.high() > 0 ? Math.min(end, widest.high() + 1) : end;
        long entry = start;
        while (entry < limit && add(entry, targets)) {
            entry += table.stride();
        }
        stop = entry;
coversEveryIndex |= widest.low() >= start && widest.high() > 0 && entry > widest.high();
        // No table ends in an impossible case; what looks like one there is the data that follows.
        while (!targets.isEmpty() && targets.topLong() == emptyPart) {
            targets.popLong();
        }
        return targets;
    }

    /** A constant that is added to the index ends up in the base, which is then not where the table starts. */
    private long start() {
        long base = table.base();
        long origin = table.origin().orElse(0);
        boolean near = Math.abs(origin - base) <= ValueSet.LIMIT * table.stride();
        if (near && Sorted.contains(objectStarts, origin) && isCase(origin)) {
            return origin;
        }
        long entry = base;
        while (!Sorted.contains(objectStarts, entry) && isCase(entry - table.stride())) {
            entry -= table.stride();
        }
        return entry;
    }

    private boolean isCase(long entry) {
        return table.valueAt(entry).stream().anyMatch(extent::mayHoldCase);
    }

    private boolean add(long entry, LongArrayList targets) {
        OptionalLong target = table.valueAt(entry);
        if (target.isEmpty()) {
            return false;
        }
        long address = target.getAsLong();
        if (!targets.isEmpty() && targets.topLong() == address) {
            return true;
        }
        boolean valid = extent.mayHoldCase(address) || extent.endsAt(address) || isEmptyPart(address);
        return valid && targets.add(address);
    }

    /**
     * GCC sends impossible cases to the function's cold part even if that is empty, and then they point at whatever the
     * linker put there. A function has one such address, and it lies between fragments.
     */
    private boolean isEmptyPart(long address) {
        if (emptyPart == 0 && extent.mayBeEmptyPart(address)) {
            emptyPart = address;
        }
        return address == emptyPart && address != 0;
    }
}
