package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.landfall.exceptions.abi.TypeSet;

/**
 * The runtime's exception state, relative to the entry of a frame. Each stack has its innermost element last.
 *
 * @param objects those that exist, by id
 * @param allocated the ids of those that are not thrown yet
 * @param flights those that are unwinding the stack
 * @param caught the ids on the caught stack
 * @param caughtWith the selector of the handler that has just begun, while its code still tests it; else 0
 * @param partial whether the frame may have more objects than these
 */
public record RuntimeState(
        List<Thrown> objects,
        List<Integer> allocated,
        List<Flight> flights,
        List<Integer> caught,
        int uncaught,
        int caughtWith,
        boolean partial,
        boolean terminated) {
    public static final RuntimeState PLAIN =
            new RuntimeState(List.of(), List.of(), List.of(), List.of(), 0, 0, false, false);

    /** Stands for every state. */
    static final RuntimeState ANY = new RuntimeState(List.of(), List.of(), List.of(), List.of(), 0, 0, true, false);

    /** An object in flight, and the selector that it last landed with. */
    public record Flight(int id, int selector) {}

    public Thrown object(int id) {
        int index = 0;
        while (objects.get(index).id() != id) {
            index++;
        }
        return objects.get(index);
    }

    /** The innermost object in flight. There must be one. */
    Thrown flying() {
        return object(last(flights).id());
    }

    public int selector() {
        return last(flights).selector();
    }

    /** The top of the caught stack. There must be one. */
    Thrown handled() {
        return object(last(caught));
    }

    int freeId() {
        int id = 0;
        while (id < objects.size() && objects.get(id).id() == id) {
            id++;
        }
        return id;
    }

    /** Adds the object, or replaces the one with its id. */
    RuntimeState with(Thrown object) {
        List<Thrown> changed = new ArrayList<>(objects);
        changed.removeIf(each -> each.id() == object.id());
        changed.add(object);
        changed.sort(Comparator.comparingInt(Thrown::id));
        return new RuntimeState(
                List.copyOf(changed), allocated, flights, caught, uncaught, caughtWith, partial, terminated);
    }

    RuntimeState without(int id) {
        return new RuntimeState(
                objects.stream().filter(object -> object.id() != id).toList(),
                allocated.stream().filter(each -> each != id).toList(),
                flights.stream().filter(flight -> flight.id() != id).toList(),
                caught.stream().filter(each -> each != id).toList(),
                uncaught,
                caughtWith,
                partial,
                terminated);
    }

    RuntimeState withAllocated(List<Integer> changed) {
        return new RuntimeState(objects, changed, flights, caught, uncaught, caughtWith, partial, terminated);
    }

    RuntimeState withFlights(List<Flight> changed) {
        return new RuntimeState(objects, allocated, changed, caught, uncaught, caughtWith, partial, terminated);
    }

    RuntimeState withCaught(List<Integer> changed) {
        return new RuntimeState(objects, allocated, flights, changed, uncaught, caughtWith, partial, terminated);
    }

    RuntimeState plusUncaught(int change) {
        return new RuntimeState(
                objects, allocated, flights, caught, uncaught + change, caughtWith, partial, terminated);
    }

    RuntimeState withCaughtWith(int selector) {
        return new RuntimeState(objects, allocated, flights, caught, uncaught, selector, partial, terminated);
    }

    RuntimeState terminate() {
        return new RuntimeState(objects, allocated, flights, caught, uncaught, caughtWith, partial, true);
    }

    /** The part of this state in which the innermost object in flight has one of {@code types}. */
    RuntimeState flyingAs(TypeSet types) {
        return types.equals(flying().types()) ? this : with(flying().withTypes(types));
    }

    /** Whether the states differ in no more than the types and origins of their objects. */
    boolean hasShapeOf(RuntimeState other) {
        boolean same = uncaught == other.uncaught
                && caughtWith == other.caughtWith
                && partial == other.partial
                && objects.size() == other.objects.size()
                && flights.equals(other.flights)
                && caught.equals(other.caught)
                && allocated.equals(other.allocated);
        for (int index = 0; same && index < objects.size(); index++) {
            same = objects.get(index).hasShapeOf(other.objects.get(index));
        }
        return same;
    }

    /** For states of one shape. */
    RuntimeState join(RuntimeState other) {
        RuntimeState joined = this;
        for (int index = 0; index < objects.size(); index++) {
            joined = joined.with(objects.get(index).join(other.objects.get(index)));
        }
        return joined;
    }

    static <T> T last(List<T> stack) {
        return stack.get(stack.size() - 1);
    }

    static <T> List<T> pushed(List<T> stack, T element) {
        List<T> longer = new ArrayList<>(stack);
        longer.add(element);
        return List.copyOf(longer);
    }

    static <T> List<T> popped(List<T> stack) {
        return List.copyOf(stack.subList(0, stack.size() - 1));
    }
}
