package org.landfall.calls.points;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Limit;

/** A set of places that a value can point to, with what depends on it. */
final class PointsTo {
    static final int OBJECTS = 1;
    static final int VTABLES = 2;
    static final int FUNCTIONS = 4;

    private static final Place[] NO_PLACES = new Place[0];

    /** Something that is done for each place of a node. */
    abstract static class Use {
        @Nullable
        Use next;

        abstract void accept(Place place);

        /** Whether no further place can have an effect. */
        boolean isSpent() {
            return false;
        }
    }

    Place[] places = NO_PLACES;
    int size;
    /** How many of the places the uses have seen. */
    int announced;
    /** How many of them are data. */
    int objects;
    /** Whether it can also point to something that is not among the places. */
    boolean open;

    /** Whether nothing can change it any more: it is open, and has all the objects that it may have. */
    boolean saturated;

    /** The sorts of places that the use of the value rules out. */
    int refused;

    /** Whether it can hold both functions and objects. Any other node keeps to the sort that it gets first. */
    boolean isMixed;

    int maxFunctions = Limit.TRACED_FUNCTIONS.value;

    boolean queued;

    @Nullable
    Use uses;

    boolean contains(Place place) {
        for (int index = 0; index < size; index++) {
            if (places[index] == place) {
                return true;
            }
        }
        return false;
    }

    void append(Place place) {
        if (size == places.length) {
            places = Arrays.copyOf(places, 2 * size + 2);
        }
        places[size++] = place;
    }

    /** Whether the place can be meant, as far as the use of the value and its first places show. */
    boolean wants(Place place) {
        return (refused & place.sort) == 0 && (isMixed || place.isCode() || functions() == 0);
    }

    boolean takesFunction() {
        return functions() < maxFunctions && (isMixed || objects == 0);
    }

    int functions() {
        return size - objects - (open ? 1 : 0);
    }

    List<Place> list() {
        return Arrays.asList(places).subList(0, size);
    }
}
