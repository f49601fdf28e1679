package org.landfall.cfg.resolve;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.FunctionExtent;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.values.Table;
import org.landfall.values.ValueSet;

/** Finds how far a jump table reaches, and so the cases of a switch. */
final class JumpTables {
    /** No table lies among the file's headers. */
    private static final long MIN_ADDRESS = 0x1000;

    /** Data is aligned to a cache line at most. */
    private static final int MAX_PADDING = 64;

    /** So many entries in a row do not lead to instructions by chance. */
    private static final int ENTRIES_TO_CONFIRM = 3;

    private final Image image;
    private final FunctionExtent extent;
    private final long[] objectStarts;
    private final long[] codeCells;
    private final Table table;

    /** Whether a read that passes the table's end is sure to meet the start of the next object first. */
    private final boolean seesNextObject;

    /**
     * Whether the entries are plain addresses in a file at a fixed address. A constant in the index then moves the base
     * out of the table, perhaps into another, and nothing refers to the table's start.
     */
    private final boolean mayBeDisplaced;

    private final Range superseded;
    private long emptyPart;

    /** The entry after the last one that was read without a check. */
    private long stop;

    /** Whether a table without a bounds check was read as far as its index can go, as a mask lets it be. */
    private boolean coversEveryIndex;

    /** Whether cases were taken from what may be the function's next table. */
    private boolean mayHaveOverrun;

    /** Whether the base may also be that of an array of functions which the function names. */
    private boolean mayHoldFunctions;

    private JumpTables(DiscoveryState discovery, FunctionExtent extent, Table table) {
        this.extent = extent;
        this.objectStarts = discovery.code.survey().trustedDataReferences();
        this.table = table;
        codeCells = discovery.code.survey().pointers().slots();
        seesNextObject = !discovery.code.abi().addressesInPairs() && table.stride() >= Integer.BYTES;
        image = discovery.code.image();
        mayBeDisplaced =
                seesNextObject && !image.positionIndependent() && table.origin().orElse(0) == 0;
        superseded = Objects.requireNonNullElse(image.layout().find(Layout.Landmark.SUPERSEDED_TEXT), new Range(0, 0));
    }

    /** The cases, or null if {@code table} is no jump table of this function. */
    static @Nullable Resolution read(DiscoveryState discovery, FunctionExtent extent, Table table) {
        JumpTables reader = new JumpTables(discovery, extent, table);
        LongArrayList checked = reader.checked();
        LongArrayList targets = checked != null ? checked : reader.unchecked();
        boolean isProven = targets.longStream().anyMatch(extent::provesTable)
                || (!targets.isEmpty() && reader.leadsIntoOtherCode());
        if (!isProven) {
            return null;
        } else if (reader.mayHoldFunctions) {
            return Resolution.toLabels(Status.BOUNDED, Indirect.JUMP_TABLE, Sorted.of(targets))
                    .or(Resolution.pointer());
        } else if (checked != null || reader.coversEveryIndex) {
            return Resolution.toCases(Indirect.Extent.CHECKED, Sorted.of(targets));
        }
        return Resolution.toCases(Indirect.Extent.INFERRED, Sorted.of(targets)).or(reader.beyond());
    }

    /** BOLT leaves the labels of a computed goto pointing into the old copy of their function. */
    private boolean leadsIntoOtherCode() {
        long start = LongStream.of(formedStarts())
                .filter(this::startsLabels)
                .findFirst()
                .orElse(table.base());
        return Sorted.contains(objectStarts, start)
                && entriesFrom(start)
                        .allMatch(entry -> table.valueAt(entry).stream().anyMatch(this::mayBeShared));
    }

    /** Whether an entry that leads into the middle of other code can be believed. */
    private boolean mayBeShared(long address) {
        return seesNextObject
                && (!mayBeDisplaced || superseded.contains(address))
                && extent.isInnerInstruction(address);
    }

    private LongStream entriesFrom(long first) {
        return LongStream.range(0, ENTRIES_TO_CONFIRM).map(index -> first + index * table.stride());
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
        long end = Sorted.after(objectStarts, first);
        for (long entry = first; entry <= entries.hull().high(); entry += table.stride()) {
            if (!add(entry, entry < end, targets)) {
                return null;
            }
        }
        long entry = first;
        while (entry > table.base()
                && !Sorted.contains(objectStarts, entry)
                && add(entry - table.stride(), false, targets)) {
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
        long[] named = formedStarts();
        long[] formed = LongStream.of(named).filter(this::startsLabels).toArray();
        mayHoldFunctions = formed.length > 0 && formed.length < named.length;
        for (int index = 1; index < formed.length; index++) {
            readFrom(formed[index], Long.MAX_VALUE, targets);
            mayHaveOverrun = true;
        }
        long start = formed.length > 0 ? formed[0] : start();
        long end = Sorted.after(objectStarts, start);
        ValueSet reachable = table.reachable();
        if (reachable.isSmall() && (reachable.count() < representable.count() || start != table.base())) {
            coversEveryIndex = true;
            for (long each : reachable.members()) {
                coversEveryIndex &= each < end && add(each, false, targets);
            }
        }
        // Nearly any byte passes for a case, so such a table is read no further than the index is known to go.
        if (table.stride() < Integer.BYTES && !targets.isEmpty()) {
            stop = Math.min(end, reachable.hull().high() + table.stride());
            return targets;
        }
        ValueSet.Strided widest = representable.hull();
        readFrom(
                start, widest.low() == table.base() && widest.high() > 0 ? widest.high() + 1 : Long.MAX_VALUE, targets);
        coversEveryIndex |= widest.low() >= start && widest.high() > 0 && stop > widest.high();
        // No table ends in an impossible case; what looks like one there is the data that follows.
        while (!targets.isEmpty() && targets.topLong() == emptyPart) {
            targets.popLong();
        }
        return targets;
    }

    private void readFrom(long start, long limit, LongArrayList targets) {
        boolean startsObject = Sorted.contains(objectStarts, start);
        long end = Sorted.after(objectStarts, start);
        for (stop = start; stop < limit; stop += table.stride()) {
            boolean isReferenced = stop > start && Sorted.contains(objectStarts, stop);
            if ((isReferenced && !goesOnAt(stop)) || !add(stop, startsObject && stop < end, targets)) {
                return;
            }
            mayHaveOverrun |= isReferenced;
        }
    }

    /**
     * Code that subtracts a constant from an index refers to an address before its array, which may be inside this
     * table. Such a reference is no end if the entry there is a case, and no table of offsets starts there.
     */
    private boolean goesOnAt(long entry) {
        if (!seesNextObject || coversEveryIndex || !isOwnCase(entry)) {
            return false;
        } else if (table.origin().orElse(0) == 0) {
            return mayBeDisplaced;
        }
        long shift = entry - table.origin().orElse(0);
        return Sorted.contains(objectStarts, entry - shift)
                && entriesFrom(entry)
                                .map(each -> table.valueAt(each).orElse(0) + shift)
                                .filter(extent::isInnerInstruction)
                                .count()
                        < 2;
    }

    /** What may lie past the entry at which reading stopped. Nothing does, unless the bounds check says so. */
    private Resolution beyond() {
        boolean isAllowed =
                isChecked(table) && LongStream.of(table.checked().members()).anyMatch(entry -> entry == stop);
        long end = Sorted.after(objectStarts, stop - 1);
        if (!isAllowed || isPaddingUpTo(end)) {
            // A check that allows more is about something else, and the compiler has proved a tighter bound.
            Status status = isAllowed || mayHaveOverrun ? Status.BOUNDED : Status.EXACT;
            return Resolution.of(status, Indirect.JUMP_TABLE, Indirect.Rest.NONE);
        }
        LongArrayList later = new LongArrayList();
        for (long entry = stop; entry < end && entry - stop < ValueSet.LIMIT; entry += table.stride()) {
            table.valueAt(entry).stream().filter(extent::mayHoldCase).forEach(later::add);
        }
        return Resolution.of(Status.UNRESOLVED, Indirect.JUMP_TABLE, Indirect.Rest.POINTER)
                .withLabels(Sorted.of(later));
    }

    private boolean isPaddingUpTo(long end) {
        return end - stop < MAX_PADDING
                && LongStream.iterate(stop, entry -> entry < end, entry -> entry + table.stride())
                        .allMatch(entry -> table.valueAt(entry).equals(table.origin()));
    }

    /** A constant that is added to the index ends up in the base, which is then not where the table starts. */
    private long start() {
        long base = table.base();
        long origin = table.origin().orElse(0);
        boolean near = Math.abs(origin - base) <= ValueSet.LIMIT * table.stride();
        if (near && Sorted.contains(objectStarts, origin) && isCase(origin)) {
            return origin;
        }

        ValueSet.Strided widest = table.representable().hull();
        boolean mayBeInside = mayBeDisplaced && (widest.low() != base || widest.high() <= 0);
        long entry = base;
        while (Sorted.contains(objectStarts, entry)
                ? mayBeInside && isOwnCase(entry - table.stride())
                : isCase(entry - table.stride())) {
            mayHaveOverrun |= Sorted.contains(objectStarts, entry);
            entry -= table.stride();
        }
        return entry;
    }

    /**
     * Position-independent code forms the address of a table of labels, and may add the index's constant to that. The
     * table is then one of those that the function names, wherever the base lies.
     */
    private long[] formedStarts() {
        boolean isIndexed = table.isScaled()
                || (table.representable().isSmall() && table.representable().count() > 1);
        if (!seesNextObject
                || !isIndexed
                || table.origin().orElse(0) != 0
                || extent.formedAddresses().anyMatch(start -> start == table.base())) {
            return Resolution.NO_ADDRESSES;
        }
        return Sorted.of(extent.formedAddresses()
                .filter(start -> Math.abs(start - table.base()) <= ValueSet.LIMIT * table.stride())
                .filter(start -> Sorted.contains(codeCells, start) || isVariable(start))
                .toArray());
    }

    /** The program may put functions in it. */
    private boolean isVariable(long address) {
        return image.memory().maps(address)
                && !image.isCode(address)
                && !image.layout().constant().contains(address);
    }

    private boolean startsLabels(long start) {
        return isCase(start) || table.valueAt(start).stream().anyMatch(this::mayBeShared);
    }

    private boolean isOwnCase(long entry) {
        return table.valueAt(entry).stream().anyMatch(extent::holdsCase);
    }

    private boolean isCase(long entry) {
        return table.valueAt(entry).stream().anyMatch(extent::mayHoldCase);
    }

    /**
     * An entry that {@code isInObject} with the table's first may lead into any code, whoever that seems to belong to.
     */
    private boolean add(long entry, boolean isInObject, LongArrayList targets) {
        OptionalLong target = table.valueAt(entry);
        if (target.isEmpty()) {
            return false;
        }
        long address = target.getAsLong();
        if (!targets.isEmpty() && targets.topLong() == address) {
            return true;
        }
        boolean valid = extent.mayHoldCase(address)
                || extent.endsAt(address)
                || (isInObject && mayBeShared(address))
                || isEmptyPart(address);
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
