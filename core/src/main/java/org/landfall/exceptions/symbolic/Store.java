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
import org.landfall.exceptions.symbolic.Region.Cell;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Memory, as a region for each pointer that was written through. A copy shares its map until it is written. */
final class Store {
    private static final int MAX_REGIONS = 48;
    private static final int MAX_CELLS = 400;

    /** How far a write at a varying index is taken to reach. */
    private static final int INDEXED_REACH = 16;

    private final Symbolism symbols;
    private Map<Term, Region> regions;
    private boolean shared = true;

    Store(Symbolism symbols, Map<Term, Region> regions) {
        this.symbols = symbols;
        this.regions = regions;
    }

    /** In the order of their first writes. The map never changes. */
    Map<Term, Region> regions() {
        shared = true;
        return regions;
    }

    Region regionOf(Term base) {
        return regions.getOrDefault(base, Region.EMPTY);
    }

    Term read(Term address, int size) {
        Term place = address.unwrapped();
        OptionalLong constant = place.is(Kind.CONSTANT)
                ? symbols.code.workers().constants().read(place.number(), size)
                : OptionalLong.empty();
        if (constant.isPresent()) {
            return Terms.truncate(Terms.constant(constant.getAsLong()), 8 * size);
        } else if (!isNear(place)) {
            return symbols.fresh(8 * size);
        }
        Term value = Terms.ZERO;
        long end = place.offset() + size;
        for (Cell part : regionOf(place.base()).slice(place.offset(), end, place.base(), symbols.littleEndian)) {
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
        for (Cell part : regionOf(place.base()).slice(from, from + size, place.base(), symbols.littleEndian)) {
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
                    regionOf(place.base()).with(new Cell(place.offset(), size, value, blurred), symbols.littleEndian));
        }
    }

    void set(Term base, Region region) {
        if (shared) {
            regions = new LinkedHashMap<>(regions);
            shared = false;
        }
        regions.put(base, region.cells().size() > MAX_CELLS ? blurred(base, region) : region);
        if (regions.size() > MAX_REGIONS) {
            regions.keySet().stream()
                    .filter(each -> !each.isInvariant())
                    .findFirst()
                    .ifPresent(regions::remove);
        }
    }

    /** One cell that covers all that a region has. */
    Region blurred(Term base, Region region) {
        long from = region.cells().get(0).offset();
        long to = region.cells().get(region.cells().size() - 1).end();
        return new Region(List.of(new Cell(from, to - from, symbols.from(Terms.plus(base, from), Terms.ZERO), true)));
    }

    /** Forgets the constants that were written through some pointers. */
    void blurConstants(Predicate<Term> through) {
        regions().forEach((base, region) -> {
            for (Cell cell : through.test(base) ? region.cells() : List.<Cell>of()) {
                if (!cell.blurred() && cell.value().is(Kind.CONSTANT)) {
                    Term place = Terms.plus(base, cell.offset());
                    put(place, cell.size(), symbols.from(place, Terms.ZERO), true);
                }
            }
        });
    }

    /** What holds after either store. {@code chooser} is true for this one, if it is known. */
    Store join(Store other, @Nullable Term chooser) {
        Store joined = new Store(symbols, regions());
        Set<Term> bases = new LinkedHashSet<>(regions.keySet());
        bases.addAll(other.regions.keySet());
        for (Term base : bases) {
            if (!isSame(regionOf(base), other.regionOf(base))) {
                joined.set(base, join(base, other.regionOf(base), chooser));
            }
        }
        return joined;
    }

    @SuppressWarnings("ReferenceEquality") // Most regions pass a branch untouched.
    static boolean isSame(Region left, Region right) {
        return left == right;
    }

    private Region join(Term base, Region other, @Nullable Term chooser) {
        List<Cell> cells = new ArrayList<>();
        regionOf(base).align(other, base, symbols.littleEndian, (mine, theirs) -> {
            if (mine.equals(theirs)) {
                cells.add(mine);
            } else if (mine.blurred() && theirs.blurred()) {
                addBlurred(cells, base, mine);
            } else {
                cells.add(new Cell(
                        mine.offset(), mine.size(), symbols.choice(chooser, mine.content(), theirs.content()), false));
            }
        });
        return new Region(cells);
    }

    private void addBlurred(List<Cell> cells, Term base, Cell cell) {
        Term origin = symbols.from(Terms.plus(base, cell.offset()), Terms.ZERO);
        cells.add(new Cell(cell.offset(), cell.size(), origin, true));
    }
}
