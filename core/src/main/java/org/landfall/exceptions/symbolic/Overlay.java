package org.landfall.exceptions.symbolic;

import java.util.ArrayList;
import java.util.List;
import org.landfall.values.Term;
import org.landfall.values.Terms;

/** What has been written at constant offsets from one pointer, in order of offset and without overlap. Immutable. */
record Overlay(List<Cell> cells) {
    static final Overlay EMPTY = new Overlay(List.of());

    /** A cell holds {@code value}. One that is {@code blurred} holds what stood at that address, a made-up one. */
    record Cell(long offset, long size, Term value, boolean blurred) {
        long end() {
            return offset + size;
        }

        /** The part from {@code from} to {@code to}, which lies inside. */
        Cell part(long from, long to, boolean littleEndian) {
            if (from == offset && to == end()) {
                return this;
            } else if (blurred) {
                return new Cell(from, to - from, Terms.plus(value, from - offset), true);
            }
            long skipped = littleEndian ? from - offset : end() - to;
            return new Cell(
                    from, to - from, Terms.truncate(above(value, 8 * (int) skipped), 8 * (int) (to - from)), false);
        }

        /** The number that a cell of at most a word holds. */
        Term content() {
            return blurred ? Terms.content(value, (int) size) : value;
        }
    }

    /** The bits from {@code bit} up. Takes apart a word that was put together from fields. */
    private static Term above(Term term, int bit) {
        if (bit > 0 && term.is(Term.Kind.OR)) {
            return Terms.or(above(term.left(), bit), above(term.right(), bit));
        } else if (bit > 0
                && term.isWithConstant(Term.Kind.MULTIPLY)
                && term.right().number() == 1L << bit) {
            return Terms.truncate(term.left(), Long.SIZE - bit);
        }
        return Terms.shift(Term.Kind.SHIFT_RIGHT, term, Terms.constant(bit));
    }

    /** The index of the first cell that ends after {@code offset}. */
    private int firstAfter(long offset) {
        int low = 0;
        int high = cells.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (cells.get(middle).end() <= offset) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Cells that cover the range exactly. What was not written is blurred with the addresses from {@code origin}. */
    List<Cell> slice(long from, long to, Term origin, boolean littleEndian) {
        List<Cell> parts = new ArrayList<>(1);
        long next = from;
        for (int index = firstAfter(from); next < to; ) {
            Cell cell = index < cells.size() ? cells.get(index) : null;
            long end = Math.min(to, cell == null ? to : cell.offset > next ? cell.offset : cell.end());
            if (cell == null || cell.offset > next) {
                parts.add(new Cell(next, end - next, Terms.plus(origin, next), true));
            } else {
                parts.add(cell.part(next, end, littleEndian));
                index++;
            }
            next = end;
        }
        return parts;
    }

    Overlay with(Cell added, boolean littleEndian) {
        int index = firstAfter(added.offset);
        List<Cell> result = new ArrayList<>(cells.size() + 2);
        result.addAll(cells.subList(0, index));
        if (index < cells.size() && cells.get(index).offset < added.offset) {
            result.add(cells.get(index).part(cells.get(index).offset, added.offset, littleEndian));
        }
        result.add(added);
        index = firstAfter(added.end());
        if (index < cells.size() && cells.get(index).offset < added.end()) {
            Cell last = cells.get(index++);
            result.add(last.part(added.end(), last.end(), littleEndian));
        }
        result.addAll(cells.subList(index, cells.size()));
        return new Overlay(result);
    }

    /** Is given each stretch of two overlays that either has written, as one cell of each. */
    interface Pairs {
        void accept(Cell mine, Cell theirs);
    }

    void align(Overlay other, Term base, boolean littleEndian, Pairs pairs) {
        int left = 0;
        int right = 0;
        long next = Long.MIN_VALUE;
        while (left < cells.size() || right < other.cells.size()) {
            if (left < cells.size() && right < other.cells.size() && isSame(cells.get(left), other.cells.get(right))) {
                next = cells.get(left).end();
                pairs.accept(cells.get(left++), other.cells.get(right++));
                continue;
            }
            long start = Math.max(next, Math.min(startOf(left), other.startOf(right)));
            next = Math.min(boundaryAfter(left, start), other.boundaryAfter(right, start));
            pairs.accept(
                    partOf(left, start, next, base, littleEndian),
                    other.partOf(right, start, next, base, littleEndian));
            left += left < cells.size() && cells.get(left).end() == next ? 1 : 0;
            right += right < other.cells.size() && other.cells.get(right).end() == next ? 1 : 0;
        }
    }

    @SuppressWarnings("ReferenceEquality") // Most cells pass a branch untouched.
    private static boolean isSame(Cell left, Cell right) {
        return left == right;
    }

    private long startOf(int index) {
        return index < cells.size() ? cells.get(index).offset : Long.MAX_VALUE;
    }

    private long boundaryAfter(int index, long offset) {
        return startOf(index) > offset ? startOf(index) : cells.get(index).end();
    }

    private Cell partOf(int index, long from, long to, Term base, boolean littleEndian) {
        return startOf(index) > from
                ? new Cell(from, to - from, Terms.plus(base, from), true)
                : cells.get(index).part(from, to, littleEndian);
    }
}
