package org.landfall.exceptions.symbolic;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** What varies in one loop. It is learnt from the back edges, and forgotten on entry. */
final class LoopHead {
    /** Beyond this many places, all that varies from one pointer is forgotten as one stretch. */
    private static final int MAX_PLACES = 48;

    private record Place(Term base, long offset, long size) {}

    private final Set<Place> places = new LinkedHashSet<>();
    private final BitSet registers = new BitSet();
    private boolean keepsPath = true;
    private @Nullable Snapshot assumed;

    /** The symbols that are made from here on are new in each iteration. */
    private long firstSerial;

    /** The position of the last block that jumps back. */
    int lastPosition;

    /** Whether a back edge has shown that something varies which was taken not to. */
    boolean isContradicted;

    Snapshot enter(Snapshot arriving) {
        Snapshot state = arriving.copy();
        Symbolism symbols = state.symbols;
        firstSerial = symbols.serial();
        for (int register = 0; register < state.registers.length; register++) {
            Term first = state.registers[register];
            if (first != null && registers.get(register)) {
                boolean isFlag = (symbols.abi.flags() & Abi.bit(register)) != 0;
                state.registers[register] = isFlag ? null : symbols.from(first, Terms.ZERO);
            }
        }
        places.forEach(place -> forget(state, place));
        state.extras.clear();
        state.path = keepsPath ? state.path : PathCondition.TRUE;
        state.tests = List.of();
        isContradicted = false;
        assumed = state.copy();
        return state;
    }

    private static void forget(Snapshot state, Place place) {
        Symbolism symbols = state.symbols;
        Term address = Terms.plus(place.base(), place.offset());
        if (place.size() == symbols.abi.wordSize()) {
            state.store.write(
                    address,
                    (int) place.size(),
                    symbols.from(state.store.read(address, (int) place.size()), Terms.ZERO));
        } else {
            state.store.blur(address, place.size());
        }
    }

    /** Returns false if the loop was never entered at its head. */
    boolean comeBack(Snapshot state) {
        Snapshot head = assumed;
        if (head == null) {
            return false;
        }
        int before = registers.cardinality();
        for (int register = 0; register < head.registers.length; register++) {
            Term first = head.registers[register];
            if (first != null && !first.equals(state.registers[register])) {
                registers.set(register);
            }
        }
        boolean losesPath = keepsPath && !state.path.implies(head.path);
        keepsPath &= !losesPath;
        isContradicted |= losesPath || registers.cardinality() != before;
        state.store.overlays().forEach((base, overlay) -> compare(head, base, overlay));
        if (places.size() > MAX_PLACES) {
            Map<Term, Place> hulls = places.stream()
                    .collect(Collectors.toMap(Place::base, place -> place, LoopHead::hull, LinkedHashMap::new));
            places.clear();
            places.addAll(hulls.values());
        }
        return true;
    }

    private static Place hull(Place left, Place right) {
        long start = Math.min(left.offset(), right.offset());
        return new Place(
                left.base(), start, Math.max(left.offset() + left.size(), right.offset() + right.size()) - start);
    }

    private void compare(Snapshot head, Term base, Overlay overlay) {
        Overlay first = head.store.overlayOf(base);
        if (Store.isSame(first, overlay) || !isOlder(base)) {
            return;
        }
        first.align(overlay, base, head.symbols.littleEndian, (mine, theirs) -> {
            if (!mine.equals(theirs) && !isForgotten(base, mine.offset(), mine.end())) {
                places.add(new Place(base, mine.offset(), mine.size()));
                isContradicted = true;
            }
        });
    }

    private boolean isForgotten(Term base, long from, long to) {
        for (Place place : places) {
            if (place.offset() <= from
                    && to <= place.offset() + place.size()
                    && place.base().equals(base)) {
                return true;
            }
        }
        return false;
    }

    private boolean isOlder(Term base) {
        return base.isInvariant()
                || base.leaves().stream()
                        .allMatch(leaf ->
                                leaf.is(Kind.INITIAL) || (!leaf.is(Kind.UNKNOWN) && leaf.number() < firstSerial));
    }
}
