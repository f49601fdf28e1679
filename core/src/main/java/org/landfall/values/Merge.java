package org.landfall.values;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Cells.Place;

/** One register or cell at a point where paths meet. Its operands are looked up only when someone asks. */
final class Merge {
    /** The state on an edge that leaves block {@code from}. */
    record Arrival(int from, State state) {}

    /** Edges that close a loop join this list after the merge was made. */
    final List<Arrival> arrivals;

    private final int register;
    private final @Nullable Place place;

    Merge(List<Arrival> arrivals, int register, @Nullable Place place) {
        this.arrivals = arrivals;
        this.register = register;
        this.place = place;
    }

    /** The value that comes in with {@code arrival}, or null if it is unknown. */
    @Nullable
    Term operand(Arrival arrival) {
        return place == null
                ? arrival.state().registers[register]
                : arrival.state().cells.get(place);
    }
}
