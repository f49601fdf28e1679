package org.landfall.values;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.support.Sorted;
import org.landfall.values.Term.Kind;

/** The addresses that code materialises in several instructions, on machines where no immediate can hold one. */
public final class Mentions {
    private static final long[] NONE = new long[0];

    private final List<Term> sums = new ArrayList<>();
    private final List<Term> accesses = new ArrayList<>();
    private final Map<Term, long[]> bases = new HashMap<>();

    /** The phis that are known to have no address among their operands, even indirectly. */
    private final Set<Term> addressless = new HashSet<>();

    Mentions() {}

    void clear() {
        sums.clear();
        accesses.clear();
    }

    void addSum(Term sum) {
        sums.add(sum.unwrapped());
    }

    void addAccess(Term address) {
        accesses.add(address.unwrapped());
    }

    /** The constants that additions leave in registers. */
    public LongArrayList computed() {
        return constants(sums);
    }

    /** The constant addresses that are read or written. */
    public LongArrayList accessed() {
        return constants(accesses);
    }

    private LongArrayList constants(List<Term> terms) {
        LongArrayList found = new LongArrayList();
        for (Term term : terms) {
            for (long upper : upperParts(term.base())) {
                found.add(upper + term.offset());
            }
        }
        return found;
    }

    /** The upper part of an address may have been spilled, or set on several paths, of which only some lead here. */
    private long[] upperParts(Term base) {
        if (base.is(Kind.CONSTANT)) {
            return new long[] {0};
        } else if (base.is(Kind.STALE)) {
            return Cells.mayBeAddress(base.left()) ? new long[] {base.left().number()} : upperParts(base.left());
        }
        return base.is(Kind.PHI) && !addressless.contains(base) ? bases.computeIfAbsent(base, this::search) : NONE;
    }

    private long[] search(Term root) {
        List<Term> web = new ArrayList<>(List.of(root));
        Set<Term> seen = new HashSet<>(web);
        LongArrayList found = new LongArrayList(0);
        for (int index = 0; index < web.size(); index++) {
            Phi phi = web.get(index).phi();
            for (Phi.Arrival arrival : phi.arrivals) {
                Term operand = phi.operand(arrival);
                Term value = operand != null && operand.is(Kind.STALE) ? operand.left() : operand;
                if (value != null && Cells.mayBeAddress(value)) {
                    found.add(value.number());
                } else if (value != null && value.is(Kind.PHI) && !addressless.contains(value) && seen.add(value)) {
                    web.add(value);
                }
            }
        }
        if (found.isEmpty()) {
            addressless.addAll(web);
        }
        return Sorted.of(found);
    }
}
