package org.landfall.calls.facts;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where a value of one function comes from. Sources compare by identity. */
public final class Source {
    public enum Kind {
        /** A value that is no pointer, or that is not followed. */
        NOTHING,
        NUMBER,
        /** One of two numbers, as a comparison gives: the offset, or that plus the stride. */
        TWO_NUMBERS,
        /** A link-time address. */
        ADDRESS,
        /**
         * The stack pointer at the entry. It never appears in facts: an address that leaves becomes a {@link #FRAME}.
         */
        STACK,
        PARAMETER,
        LOAD,
        RESULT,
        /** What a call without a fact returns. */
        UNKNOWN,
        /** Any of several values. */
        JOIN,
        /** A base of an object, whose distance the object's vtable holds. */
        VIRTUAL_BASE,
        /** Local variables whose address other code can see. */
        FRAME
    }

    static final Source NOTHING = new Source(Kind.NOTHING, 0, 0);
    static final Source NUMBER = new Source(Kind.NUMBER, 0, 1);
    static final Source ADDRESS = new Source(Kind.ADDRESS, 0, 2);
    static final Source STACK = new Source(Kind.STACK, 0, 3);

    static final Source TWO_NUMBERS = new Source(Kind.TWO_NUMBERS, 0, 4);

    public final Kind kind;
    /** A parameter's position, which of a call's two results this is, the block that a join starts, or where in a vtable the distance of a base is. */
    public final int number;
    /** Stands in for the identity hash, which is slow to assign. */
    final int serial;

    int id = -1;
    /** A load's address, the object that has a base, or the values of a join. */
    List<Pointer> inputs = List.of();
    /** How far a join moves with each round of its loop. */
    int step;

    @Nullable
    CallFact call;

    boolean isDereferenced;
    boolean isTable;
    boolean isCalled;

    Source(Kind kind, int number, int serial) {
        this.kind = kind;
        this.number = number;
        this.serial = serial;
    }

    /** Counted from 0 over the sources that a function's facts use. */
    public int id() {
        return id;
    }

    public List<Pointer> inputs() {
        return inputs;
    }

    /** What a load reads. */
    public Pointer address() {
        return inputs.get(0);
    }

    /** Whether the function loads or stores through it, so that it is no function. */
    public boolean isDereferenced() {
        return isDereferenced;
    }

    /** Whether the target of a call is loaded through it, so that it may be a vtable. */
    public boolean isTable() {
        return isTable;
    }

    /** Whether it is the target of a call, so that it is no object. */
    public boolean isCalled() {
        return isCalled;
    }

    public int step() {
        return step;
    }

    /** The call that gives a result. */
    public CallFact call() {
        return Objects.requireNonNull(call);
    }

    void join(Pointer input) {
        if (input.source() == this) {
            step = input.offset() == 0 ? step : (int) input.offset();
        } else if (input.mayPoint()
                && !inputs.subList(Math.max(0, inputs.size() - 8), inputs.size())
                        .contains(input)) {
            inputs.add(input);
        }
    }
}
