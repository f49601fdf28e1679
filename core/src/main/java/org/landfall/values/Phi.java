package org.landfall.values;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Cells.Place;

/** The phi of one register or memory cell at a join. Its operands are looked up lazily in the incoming states. */
final class Phi {
    /** The state on an edge that leaves block {@code from}. */
    record Arrival(int from, State state) {}

    /** An incoming value, with the constraints on its edge. */
    record Operand(Term term, PathConstraints constraints) {}

    /** Back edges are added to this list after the phi is made. */
    final List<Arrival> arrivals;

    /** Whether the first operand may be a jump table's address; see {@link Cells#isWorthKeeping}. */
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
