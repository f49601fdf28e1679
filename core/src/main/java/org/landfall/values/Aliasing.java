package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Cells.Cell;
import org.landfall.values.Cells.Place;
import org.landfall.values.Term.Kind;

/**
 * Alias analysis: which memory cells survive a call or a store. Stack slots below the lowest escaped address are
 * private to the function; any other memory may be modified through a pointer.
 */
final class Aliasing {
    private final Term stackBase;
    private final @Nullable Term selector;
    private final boolean fromEntry;
    private long lowestEscape;

    /**
     * @param fromEntry whether the interpretation sees the function from its entry, and so sees every escape
     * @param selector a pad's selector, which no source program can take the address of
     */
    Aliasing(Term stackBase, boolean fromEntry, @Nullable Term selector) {
        this.stackBase = stackBase;
        this.selector = selector;
        this.fromEntry = fromEntry;
        this.lowestEscape = fromEntry ? Long.MAX_VALUE : Long.MIN_VALUE;
    }

    long lowestEscape() {
        return lowestEscape;
    }

    /** Records that {@code value} escapes, if it is a stack address: its uses are no longer tracked. */
    void escape(@Nullable Term value) {
        if (value != null && (value.inputs & stackBase.inputs) != 0) {
            Term address = value.unwrapped();
            boolean offsetKnown =
                    address.base().equals(stackBase) || address.base().is(Kind.ADD);
            lowestEscape = Math.min(lowestEscape, offsetKnown ? address.offset() : Long.MIN_VALUE);
        }
    }

    Cells afterCall(Cells cells) {
        return surviving(cells, null);
    }

    Cells afterStore(Cells cells, Place written) {
        if (!written.base().equals(stackBase)) {
            escape(Terms.plus(written.base(), written.offset()));
        }
        return surviving(cells, written);
    }

    private Cells surviving(Cells cells, @Nullable Place written) {
        if (cells.list().isEmpty()) {
            return cells;
        }
        List<Cell> kept = new ArrayList<>(cells.list().size());
        for (Cell cell : cells.list()) {
            if (written != null && cell.place().base().equals(written.base())) {
                if (!cell.place().overlaps(written)) {
                    kept.add(cell);
                } else if (written.size() == Place.ANY_SIZE && cell.place().offset() > written.offset()) {
                    keepAsStale(cell, kept);
                }
            } else if (isPrivate(cell) || (written != null && areApart(cell.place(), written))) {
                kept.add(cell);
            } else {
                keepAsStale(cell, kept);
            }
        }
        return new Cells(kept);
    }

    private void keepAsStale(Cell cell, List<Cell> kept) {
        if (Cells.isWorthKeeping(cell.value()) && isOnStack(cell.place())) {
            kept.add(new Cell(
                    cell.place(), Terms.stale(cell.value(), 8 * cell.place().size())));
        }
    }

    private boolean isPrivate(Cell cell) {
        return (selector != null && (cell.value().inputs & selector.inputs) != 0) || isPrivate(cell.place());
    }

    private boolean isPrivate(Place place) {
        return place.base().equals(stackBase) && place.offset() + place.size() <= lowestEscape;
    }

    private boolean isOnStack(Place place) {
        return (place.base().inputs & stackBase.inputs) != 0;
    }

    /** Whether the places cannot alias: no pointer reaches a private slot, and no global is on the stack. */
    private boolean areApart(Place held, Place written) {
        boolean heldIsGlobal = held.base().is(Kind.CONSTANT);
        boolean writtenIsGlobal = written.base().is(Kind.CONSTANT);
        return isPrivate(written)
                || (heldIsGlobal && isOnStack(written))
                || (writtenIsGlobal && isOnStack(held))
                || isOlderThanFrame(held, written);
    }

    /** A pointer from the caller cannot point into this function's frame, which did not exist yet. */
    private boolean isOlderThanFrame(Place held, Place written) {
        boolean inFrame = written.base().equals(stackBase) && written.offset() + written.size() <= 0;
        return fromEntry && inFrame && held.base().is(Kind.INITIAL);
    }
}
