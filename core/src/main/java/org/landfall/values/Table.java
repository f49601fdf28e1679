package org.landfall.values;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Evaluator.Sight;
import org.landfall.values.Term.Kind;

/** A value that is computed from one entry of a table, chosen by an index. No compiler's idiom is assumed. */
public final class Table {
    private static final int MAX_BASES = 64;
    private static final int MAX_STRIDE = 1 << 16;

    private final Value value;
    private final Term load;
    private final Term index;
    private final long base;
    private final Map<Term, Term> known;
    private @Nullable ValueSet checked;
    private @Nullable ValueSet representable;

    /** Caches the last entry and its value, since large tables are mostly runs of the default case. */
    private long latestEntry;

    private @Nullable OptionalLong latestValue;

    private Table(Value value, Term load, Term index, long base, Map<Term, Term> known) {
        this.value = value;
        this.load = load;
        this.index = index;
        this.base = base;
        this.known = known;
    }

    static List<Table> of(Value value) {
        Map<Term, Term> known = new HashMap<>();
        Term load = null;
        for (Term leaf : value.term().leaves()) {
            boolean isEntry = load == null && leaf.is(Kind.LOAD) && isIndexed(leaf);
            OptionalLong number = (isEntry ? ValueSet.EMPTY : value.assumingUnchanged(leaf)).single();
            if (number.isPresent()) {
                known.put(leaf, Terms.constant(number.getAsLong()));
            } else if (leaf.is(Kind.LOAD) && load == null) {
                load = leaf;
            }
        }
        return load == null ? List.of() : of(value, load, known);
    }

    /** An index that happens to be constant on the paths known so far still reads a table. */
    private static boolean isIndexed(Term load) {
        return addends(load.left().unwrapped()).stream().anyMatch(addend -> Terms.scale(addend) != 1);
    }

    /** Splits the load's address into a base and an index. Each of the base's few values gives a table. */
    private static List<Table> of(Value value, Term load, Map<Term, Term> known) {
        Term address = load.left().unwrapped();
        Term index = Terms.ZERO;
        Term pointer = null;
        ValueSet pointers = ValueSet.of(0);
        for (Term addend : addends(address)) {
            ValueSet candidates = pointer == null ? asPointers(value, addend) : null;
            if (candidates == null) {
                index = Terms.add(index, addend);
            } else {
                pointer = addend;
                pointers = candidates;
            }
        }
        List<Table> tables = new ArrayList<>();
        for (long start : pointers.members()) {
            Map<Term, Term> bound = new HashMap<>(known);
            if (pointer != null) {
                bound.put(pointer, Terms.constant(start));
            }
            long base = start + address.offset();
            tables.add(new Table(value, load, index, address.equals(load.left()) ? base : base & 0xffffffffL, bound));
        }
        return tables;
    }

    private static @Nullable ValueSet asPointers(Value value, Term addend) {
        if (Terms.scale(addend) != 1) {
            return null;
        }
        ValueSet candidates = value.assumingUnchanged(addend);
        boolean few = !candidates.isEmpty() && candidates.count() <= MAX_BASES;
        return few && Cells.mayBeAddress(Terms.constant(candidates.hull().low())) ? candidates : null;
    }

    /** The parts of a sum, without its constant. */
    static List<Term> addends(Term sum) {
        List<Term> addends = new ArrayList<>();
        collectAddends(sum.base(), addends);
        return addends;
    }

    private static void collectAddends(Term term, List<Term> addends) {
        if (term.is(Kind.ADD)) {
            collectAddends(term.left(), addends);
            collectAddends(term.right(), addends);
        } else if (!term.is(Kind.CONSTANT)) {
            addends.add(term);
        }
    }

    /** The address of the entry with index 0. */
    public long base() {
        return base;
    }

    /** Whether the table's address is known without assuming that stale values are unchanged. */
    public boolean isCertain() {
        return known.keySet().stream()
                .allMatch(part -> value.with(part).numbers().count() <= MAX_BASES);
    }

    /** Whether the index is one scaled value. An unscaled one could itself be the pointer, and the base an offset. */
    public boolean isScaled() {
        return Terms.scale(index) > 1;
    }

    /** The distance between entries. */
    public long stride() {
        long scale = Terms.scale(index);
        if (scale > MAX_STRIDE) {
            // The index is an exact quotient, which compilers compute by multiplying with the divisor's inverse.
            return Long.lowestOneBit(scale);
        }
        return scale > 1 ? scale : Math.max(load.number(), Long.lowestOneBit(index.mask));
    }

    /** The entries that the index can select, by the full value analysis. */
    public ValueSet reachable() {
        return entries(value.constraints(), Sight.DEEP);
    }

    /** The entries that comparisons of the index allow. A compiler's bounds check makes this the whole table. */
    public ValueSet checked() {
        if (checked == null) {
            checked = entries(value.constraints(), Sight.SHALLOW);
        }
        return checked;
    }

    /** The entries that the width of the index allows. */
    public ValueSet representable() {
        if (representable == null) {
            representable = entries(PathConstraints.NONE, Sight.WIDTH);
        }
        return representable;
    }

    private ValueSet entries(PathConstraints constraints, Sight sight) {
        return Evaluator.values(Terms.plus(index, base), constraints, value.memory(), sight);
    }

    /** The value if the entry at {@code address} is read. */
    public OptionalLong valueAt(long address) {
        OptionalLong entry = value.memory().read(address, (int) load.number());
        if (entry.isEmpty()) {
            return entry;
        }
        if (latestValue == null || entry.getAsLong() != latestEntry) {
            latestEntry = entry.getAsLong();
            latestValue = valueFor(latestEntry);
        }
        return latestValue;
    }

    /** The value for an entry of zero: what the entries are relative to, which for most tables is their own start. */
    public OptionalLong origin() {
        return valueFor(0);
    }

    private OptionalLong valueFor(long entry) {
        Term content = Terms.constant(entry);
        Term result = Folding.outsideLoads(
                value.term(), part -> part.equals(load) ? content : known.getOrDefault(part, part));
        return result.is(Kind.CONSTANT) ? OptionalLong.of(result.number()) : OptionalLong.empty();
    }
}
