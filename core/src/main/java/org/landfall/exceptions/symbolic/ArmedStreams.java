package org.landfall.exceptions.symbolic;

import org.landfall.exceptions.symbolic.Region.Cell;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * Marks the streams that {@code exceptions()} has told to throw. The mark is a write to made-up memory above the
 * stream, so that it reaches callers as any write does.
 */
public final class ArmedStreams {
    private static final long SHADOW = 1L << 28;

    /** From the start of a stream to that of its {@code basic_ios}. */
    private static final long MAX_BASE_OFFSET = 0x1c0;

    /** Where in {@code basic_ios} the mask lies, in either library and for either size of word. */
    private static final long FIRST_MASK_OFFSET = 12;

    private static final long LAST_MASK_OFFSET = 36;
    private static final long ALL_STATES = 7;

    private ArmedStreams() {}

    /** Inlined, {@code exceptions} stores the mask and calls {@code clear}. */
    static void observe(Snapshot state, String callee) {
        if (!callee.contains("basic_ios") && !callee.contains("ios_base")) {
            return;
        }
        Term stream = state.argument(0);
        boolean sets = callee.contains("10exceptionsE")
                && !callee.endsWith("Ev")
                && !state.argument(1).equals(Terms.ZERO);
        if (sets || (callee.contains("5clearE") && hasMask(state, stream.unwrapped()))) {
            state.store.blur(Terms.plus(objectOf(stream), SHADOW), 1);
        }
    }

    private static boolean hasMask(Snapshot state, Term stream) {
        for (Cell cell : state.store.regionOf(stream.base()).cells()) {
            long offset = cell.offset() - stream.offset();
            if (offset >= FIRST_MASK_OFFSET
                    && offset <= LAST_MASK_OFFSET
                    && cell.size() == Integer.BYTES
                    && isMask(cell)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isMask(Cell cell) {
        return !cell.blurred()
                && cell.value().is(Kind.CONSTANT)
                && cell.value().number() > 0
                && cell.value().number() <= ALL_STATES;
    }

    /** The stream whose virtual base, which is found through its vtable, {@code pointer} may be. */
    public static Term objectOf(Term pointer) {
        Term sum = pointer.unwrapped();
        if (!sum.base().is(Kind.ADD)) {
            return sum;
        }
        Term left = sum.base().left();
        return Terms.plus(isBaseOffset(left) ? sum.base().right() : left, sum.offset());
    }

    private static boolean isBaseOffset(Term term) {
        return term.is(Kind.CONTENT) && term.left().offset() < 0;
    }

    public static boolean isArmed(Snapshot state, Term stream) {
        long from = stream.offset() + SHADOW;
        return state.store.regionOf(stream.base()).touches(from - 2L * Long.BYTES, from + MAX_BASE_OFFSET);
    }
}
