package org.landfall.values;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Cells.Place;

/** One register or cell at a point where paths meet. Its operands are looked up only when someone asks. */
final class Phi {
    /** The state on an edge that leaves block {@code from}. */
    record Arrival(int from, State state) {}

    /** An incoming value, with the constraints on its edge. */
    record Operand(Term term, PathConstraints constraints) {}

    /** Edges that close a loop join this list after the merge was made. */
    final List<Arrival> arrivals;

    /** Whether what comes in first may be a table's address, which is worth following further than other values. */
    final boolean startsAsAddress;

    private final int register;
    private final @Nullable Place place;

    Phi(List<Arrival> arrivals, int register, @Nullable Place place) {
        this.arrivals = arrivals;
        this.register = register;
        this.place = place;
        Term first = operand(arrivals.get(0));
        startsAsAddress = first != null && Cells.isWorthKeeping(first);
    }

    /** The value that comes in with {@code arrival}, or null if it is unknown. */
    @Nullable
    Term operand(Arrival arrival) {
        return place == null
                ? arrival.state().registers[register]
                : arrival.state().cells.get(place);
    }

    /** The same, with a fresh unknown of the bits in {@code mask} in place of null. */
    Term operandOrUnknown(Arrival arrival, long mask) {
        Term operand = operand(arrival);
        return operand == null ? Terms.unknown(mask) : operand;
    }
}
