package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The memory cells whose content is known at a point, oldest first. Immutable. */
record Cells(List<Cell> list) {
    static final Cells NONE = new Cells(List.of());

    private static final int CAPACITY = 40;

    /** {@code size} bytes at {@code base + offset}. */
    record Place(Term base, long offset, int size) {
        /** Stands for the extent of a write whose size is not known. */
        static final int ANY_SIZE = 1 << 30;

        static Place of(Term address, int size) {
            return new Place(address.base(), address.offset(), size);
        }

        boolean overlaps(Place other) {
            return offset - other.offset < other.size && other.offset - offset < size;
        }

        boolean isSame(Place other) {
            return offset == other.offset && size == other.size && base.equals(other.base);
        }
    }

    record Cell(Place place, Term value) {}

    @Nullable
    Term get(Place place) {
        for (int index = 0; index < list.size(); index++) {
            if (list.get(index).place().isSame(place)) {
                return list.get(index).value();
            }
        }
        return null;
    }

    /** Tests by identity, as a fast path: most cells pass through a branch untouched. */
    @SuppressWarnings("ReferenceEquality")
    boolean holds(Cell cell) {
        for (int index = 0; index < list.size(); index++) {
            if (list.get(index) == cell) {
                return true;
            }
        }
        return false;
    }

    /** Also finds the low part of a wider cell, which starts at the same address on a little-endian machine. */
    @Nullable
    Term read(Place place, boolean littleEndian) {
        for (Cell cell : list) {
            Place held = cell.place();
            boolean covers = held.size() == place.size() || (littleEndian && held.size() > place.size());
            if (covers && held.offset() == place.offset() && held.base().equals(place.base())) {
                return Terms.truncate(cell.value(), 8 * place.size());
            }
        }
        return null;
    }

    /** Adds a cell, and evicts one if the list is full. The caller must have removed those that it overwrites. */
    Cells with(Place place, Term value) {
        List<Cell> result = new ArrayList<>(list.size() + 1);
        result.addAll(list);
        if (result.size() >= CAPACITY) {
            result.remove(leastUseful());
        }
        result.add(new Cell(place, value));
        return new Cells(result);
    }

    /**
     * Forgets the constants stored in globals. Code that reloads a global does not assume its value, so neither may the
     * bounds of a switch on it.
     */
    Cells withoutGlobalNumbers() {
        List<Cell> kept = new ArrayList<>(list);
        kept.removeIf(cell ->
                cell.place().base().is(Term.Kind.CONSTANT) && cell.value().is(Term.Kind.CONSTANT));
        return new Cells(kept);
    }

    /** The oldest cell that cannot be a spilled address or selector, else the oldest. */
    private int leastUseful() {
        for (int index = 0; index < list.size(); index++) {
            if (!isWorthKeeping(list.get(index).value())) {
                return index;
            }
        }
        return 0;
    }

    /** Whether {@code value} may be the address of a jump table, which is tracked even through clobbers. */
    static boolean isWorthKeeping(Term value) {
        Term base = value.unwrapped().base();
        boolean fromGlobal = base.is(Term.Kind.LOAD) && base.left().is(Term.Kind.CONSTANT);
        return value.is(Term.Kind.STALE)
                || mayBeAddress(value)
                || fromGlobal
                || (value.phi != null && value.phi.startsAsAddress);
    }

    /** A file starts with its headers, so a small constant is no address. */
    static boolean mayBeAddress(Term value) {
        return value.is(Term.Kind.CONSTANT) && value.number() > 0x100;
    }
}
