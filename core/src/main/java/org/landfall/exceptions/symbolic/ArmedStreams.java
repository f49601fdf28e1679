package org.landfall.exceptions.symbolic;

import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.exceptions.symbolic.Overlay.Cell;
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
        if (arms(state, callee)) {
            state.store.blur(Terms.plus(objectOf(state.argument(0)), SHADOW), 1);
        }
    }

    public static boolean mayArm(String callee) {
        return (callee.contains("basic_ios") || callee.contains("ios_base"))
                && (callee.contains("5clearE") || (callee.contains("10exceptionsE") && !callee.endsWith("Ev")));
    }

    private static boolean arms(Snapshot state, String callee) {
        return mayArm(callee)
                && (callee.contains("5clearE")
                        ? hasMask(state, state.argument(0).unwrapped())
                        : !state.argument(1).equals(Terms.ZERO));
    }

    /** Whether the function may tell a stream to throw, as far as each block alone shows. */
    public static boolean isArmedIn(Effects effects) {
        FunctionCfg function = effects.function();
        Snapshot entry = Snapshot.atEntry(new Symbolism(effects.code()));
        SnapshotRunner runner = new SnapshotRunner(effects.worker().decoder(), entry);
        for (int block = 0; block < function.blockCount(); block++) {
            String callee = effects.code().image().nameAt(function.onlyCallee(block));
            if (mayArm(callee)) {
                Snapshot state = entry.copy();
                runner.run(function.start(block), function.end(block), 0, state);
                boolean storesMask = state.store.overlays().values().stream()
                        .flatMap(overlay -> overlay.cells().stream())
                        .anyMatch(ArmedStreams::isMask);
                if (storesMask || arms(state, callee)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean hasMask(Snapshot state, Term stream) {
        for (Cell cell : state.store.overlayOf(stream.base()).cells()) {
            long offset = cell.offset() - stream.offset();
            if (offset >= FIRST_MASK_OFFSET && offset <= LAST_MASK_OFFSET && isMask(cell)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isMask(Cell cell) {
        return cell.size() == Integer.BYTES
                && !cell.blurred()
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
        return state.store.overlayOf(stream.base()).cells().stream()
                .anyMatch(cell -> cell.size() == 1
                        && cell.offset() >= from - 2L * Long.BYTES
                        && cell.offset() < from + MAX_BASE_OFFSET);
    }
}
