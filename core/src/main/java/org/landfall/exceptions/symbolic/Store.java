package org.landfall.exceptions.symbolic;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.symbolic.Overlay.Cell;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Memory, as an overlay for each pointer that was written through. A copy shares its map until it is written. */
final class Store {
    private static final int MAX_OVERLAYS = 24;
    private static final int MAX_CELLS = 256;

    /** How far a write at a varying index is taken to reach. */
    private static final int INDEXED_REACH = 16;

    private final Symbolism symbols;
    private Map<Term, Overlay> overlays;
    private boolean shared = true;

    Store(Symbolism symbols, Map<Term, Overlay> overlays) {
        this.symbols = symbols;
        this.overlays = overlays;
    }

    /** In the order of their first writes. The map never changes. */
    Map<Term, Overlay> overlays() {
        shared = true;
        return overlays;
    }

    Overlay overlayOf(Term base) {
        return overlays.getOrDefault(base, Overlay.EMPTY);
    }

    Term read(Term address, int size) {
        Term place = address.unwrapped();
        OptionalLong constant = place.is(Kind.CONSTANT) && Integer.bitCount(size) == 1
                ? symbols.code.workers().constants().read(place.number(), size)
                : OptionalLong.empty();
        if (constant.isPresent()) {
            return Terms.truncate(Terms.constant(constant.getAsLong()), 8 * size);
        } else if (!isNear(place)) {
            return symbols.fresh(8 * size);
        }
        Term value = Terms.ZERO;
        long end = place.offset() + size;
        for (Cell part : overlayOf(place.base()).slice(place.offset(), end, place.base(), symbols.littleEndian)) {
            long below = symbols.littleEndian ? part.offset() - place.offset() : end - part.end();
            value = Terms.or(value, Terms.times(part.content(), 1L << (8 * below)));
        }
        return value;
    }

    private static boolean isNear(Term place) {
        return place.offset() > -Symbolism.MAX_OFFSET && place.offset() < Symbolism.MAX_OFFSET;
    }

    void write(Term address, int size, Term value) {
        put(address.unwrapped(), size, Terms.truncate(value, 8 * size), false);
        blurAliases(address.unwrapped(), size);
    }

    /** Forgets what {@code size} bytes hold. */
    void blur(Term address, long size) {
        put(address.unwrapped(), size, symbols.from(address, Terms.ZERO), true);
        blurAliases(address.unwrapped(), size);
    }

    /** The same, but for the bytes that have been given a value. */
    void blurUnwritten(Term address, long size) {
        Term place = address.unwrapped();
        if (!isNear(place)) {
            return;
        }
        Term origin = symbols.from(address, Terms.ZERO);
        long from = place.offset();
        for (Cell part : overlayOf(place.base()).slice(from, from + size, place.base(), symbols.littleEndian)) {
            if (part.blurred()) {
                put(
                        Terms.plus(place.base(), part.offset()),
                        part.size(),
                        Terms.plus(origin, part.offset() - from),
                        true);
            }
        }
    }

    /** A pointer that was chosen from two, or indexed, may be any of those that it was made from. */
    private void blurAliases(Term place, long size) {
        Term base = place.base();
        if (base.is(Kind.DERIVED) || base.is(Kind.ADD)) {
            for (Term source : List.of(base.left().unwrapped(), base.right().unwrapped())) {
                if (symbols.isFrame(source.base()) || source.base().is(Kind.INITIAL)) {
                    Term alias = Terms.plus(source, place.offset());
                    long reach = base.condition() != null ? size : Math.max(size, INDEXED_REACH);
                    put(alias, reach, symbols.from(alias, Terms.ZERO), true);
                }
            }
        }
    }

    private void put(Term place, long size, Term value, boolean blurred) {
        if (isNear(place)) {
            set(
                    place.base(),
                    overlayOf(place.base()).with(new Cell(place.offset(), size, value, blurred), symbols.littleEndian));
        }
    }

    void set(Term base, Overlay overlay) {
        if (shared) {
            overlays = new LinkedHashMap<>(overlays);
            shared = false;
        }
        overlays.put(base, overlay.cells().size() > MAX_CELLS ? blurred(base, overlay) : overlay);
        if (overlays.size() > MAX_OVERLAYS) {
            overlays.keySet().stream()
                    .filter(each -> !each.isInvariant())
                    .findFirst()
                    .ifPresent(overlays::remove);
        }
    }

    /** One cell that covers all that an overlay has. */
    Overlay blurred(Term base, Overlay overlay) {
        long from = overlay.cells().get(0).offset();
        long to = overlay.cells().get(overlay.cells().size() - 1).end();
        return new Overlay(List.of(new Cell(from, to - from, symbols.from(Terms.plus(base, from), Terms.ZERO), true)));
    }

    /** Forgets the constants that were written through some pointers. */
    void blurConstants(Predicate<Term> through) {
        overlays().forEach((base, overlay) -> {
            for (Cell cell : through.test(base) ? overlay.cells() : List.<Cell>of()) {
                if (!cell.blurred() && cell.value().is(Kind.CONSTANT)) {
                    Term place = Terms.plus(base, cell.offset());
                    put(place, cell.size(), symbols.from(place, Terms.ZERO), true);
                }
            }
        });
    }

    /** What holds after either store. {@code chooser} is true for this one, if it is known. */
    Store join(Store other, @Nullable Term chooser) {
        Store joined = new Store(symbols, overlays());
        Set<Term> bases = new LinkedHashSet<>(overlays.keySet());
        bases.addAll(other.overlays.keySet());
        for (Term base : bases) {
            if (!isSame(overlayOf(base), other.overlayOf(base))) {
                joined.set(base, join(base, other.overlayOf(base), chooser));
            }
        }
        return joined;
    }

    @SuppressWarnings("ReferenceEquality") // Most overlays pass a branch untouched.
    static boolean isSame(Overlay left, Overlay right) {
        return left == right;
    }

    private Overlay join(Term base, Overlay other, @Nullable Term chooser) {
        List<Cell> cells = new ArrayList<>();
        overlayOf(base).align(other, base, symbols.littleEndian, (mine, theirs) -> {
            if (mine.equals(theirs)) {
                cells.add(mine);
            } else if (mine.blurred() && theirs.blurred()) {
                addBlurred(cells, base, mine);
            } else {
                cells.add(new Cell(
                        mine.offset(), mine.size(), symbols.either(chooser, mine.content(), theirs.content()), false));
            }
        });
        return new Overlay(cells);
    }

    /** Stretches that adjoin become one, or each join would cut the overlay up further. */
    private void addBlurred(List<Cell> cells, Term base, Cell cell) {
        Cell last = cells.isEmpty() ? null : cells.get(cells.size() - 1);
        if (last != null && last.blurred() && last.end() == cell.offset() && symbols.isLatest(last.value())) {
            cells.set(cells.size() - 1, new Cell(last.offset(), last.size() + cell.size(), last.value(), true));
        } else {
            cells.add(new Cell(
                    cell.offset(), cell.size(), symbols.from(Terms.plus(base, cell.offset()), Terms.ZERO), true));
        }
    }
}
