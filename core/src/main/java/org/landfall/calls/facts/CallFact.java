package org.landfall.calls.facts;

import java.util.List;
import java.util.stream.Stream;

/**
 * A call or tail call.
 *
 * @param index its position among the calls of the function's facts
 * @param callee the one function or import that it calls, or 0
 * @param target where an open transfer goes
 * @param arguments by the positions of {@link Parameters}, without the last ones that hold nothing
 * @param available how many argument registers can hold a value that is meant for the callee
 * @param meant a bit for each position whose register was set for no other use, and so must hold one
 */
@SuppressWarnings("ArrayRecordComponent")
public record CallFact(
        int index, int block, long callee, Pointer target, Pointer[] arguments, int available, int meant) {
    /** How many argument registers must hold a value for the callee. */
    public int prepared() {
        return Integer.SIZE - Integer.numberOfLeadingZeros(meant);
    }

    public boolean isMeant(int position) {
        return (meant >> position & 1) != 0;
    }

    public Pointer argument(int position) {
        return position >= 0 && position < arguments.length ? arguments[position] : Pointer.NOTHING;
    }

    public boolean passesPointer() {
        for (Pointer argument : arguments) {
            if (argument.mayPoint()) {
                return true;
            }
        }
        return false;
    }

    /** The pointer that the target is loaded through, with the offset of the load; nothing if it is not just loaded. */
    public Pointer slot() {
        return target.isExactly(Source.Kind.LOAD) ? target.source().address() : Pointer.NOTHING;
    }

    /**
     * The position of the argument whose first word points to the table that the target is loaded from, as in a
     * virtual call; else -1. It is the second where the first points to room for the result.
     */
    public int receiver() {
        for (int position = 0; position < 2 && loadsFromTable(); position++) {
            if (pointsToTable(argument(position))) {
                return position;
            }
        }
        return -1;
    }

    /** Whether the target is loaded at a fixed offset from a pointer that was loaded itself. */
    public boolean loadsFromTable() {
        Pointer slot = slot();
        boolean isLoaded = slot.is(Source.Kind.LOAD)
                || (slot.is(Source.Kind.JOIN)
                        && tables().findAny().isPresent()
                        && tables().allMatch(table -> table.isExactly(Source.Kind.LOAD)));
        return isLoaded && slot.stride() == 0;
    }

    /** On a path that has just constructed the object, the table is a constant instead. */
    private Stream<Pointer> tables() {
        return Pointer.to(slot().source()).choices().stream().filter(table -> !table.is(Source.Kind.ADDRESS));
    }

    /** Paths may join between the loads of the table and the call. */
    private boolean pointsToTable(Pointer object) {
        if (slot().is(Source.Kind.LOAD)) {
            return object.equals(slot().source().address());
        }
        List<Pointer> objects = object.choices();
        return tables().map(table -> table.source().address()).allMatch(each -> objects.containsAll(each.choices()));
    }
}
