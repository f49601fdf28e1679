package org.landfall.lift;

import java.util.Arrays;

/** The value of every slot at one point of a function. */
final class State {
    private static final Value[] UNDEFINED = new Value[Slots.COUNT];

    static {
        Arrays.setAll(UNDEFINED, slot -> Value.undefined(Slots.type(slot)));
        UNDEFINED[Slots.DIRECTION] = Value.constant(Type.BIT, 0);
    }

    private final Value[] values;

    State() {
        this(UNDEFINED);
    }

    private State(Value[] values) {
        this.values = values.clone();
    }

    /** On entry to a function that reads the parameters in {@code used}. */
    static State ofParameters(long used) {
        State state = new State();
        for (int slot : Slots.members(used)) {
            state.set(slot, Signature.parameter(slot));
        }
        return state;
    }

    State copy() {
        return new State(values);
    }

    Value get(int slot) {
        return values[slot];
    }

    void set(int slot, Value value) {
        values[slot] = value;
    }

    /** Leaves the slots as a call does. */
    void forget(long slots) {
        for (int slot : Slots.members(slots)) {
            values[slot] = UNDEFINED[slot];
        }
    }

    void moveStack(long bytes) {
        values[Slots.STACK] = values[Slots.STACK].plus(bytes);
    }
}
