package org.landfall.exceptions.symbolic;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.exceptions.symbolic.Overlay.Cell;
import org.landfall.ir.Abi;
import org.landfall.values.Bits;
import org.landfall.values.Term;
import org.landfall.values.Terms;

/**
 * What a function has done when it returns, in terms of what it was given.
 *
 * @param results the registers that a pair of words comes back in
 * @param writes the memory that its callers can see
 * @param ensures what holds whenever it returns
 * @param isOpen whether it calls code that is not known
 */
public record Behaviour(List<Term> results, Map<Term, Overlay> writes, PathCondition ensures, boolean isOpen) {
    private static final int MAX_OVERLAYS = 8;
    private static final int MAX_CELLS = 40;
    private static final int MAX_ENSURED = 4;

    static Behaviour of(Snapshot end, boolean isOpen) {
        Symbolism symbols = end.symbols;
        List<Term> results = resultRegisters(symbols.abi).stream()
                .map(register -> resultIn(end, register))
                .toList();
        // Restated in its own terms, a symbol forgets all but the nearest of those that it was made from.
        Substitution trimmed = new Substitution(Snapshot.atEntry(symbols), symbols);
        Map<Term, Overlay> writes = new LinkedHashMap<>();
        end.store.overlays().forEach((base, overlay) -> {
            boolean isSeen = symbols.isOutward(base)
                    || base.equals(results.get(0).unwrapped().base());
            if (isSeen && !symbols.isFrame(base) && (writes.size() < MAX_OVERLAYS || base.depth() == 0)) {
                writes.put(
                        trimmed.apply(base),
                        trim(overlay.cells().size() > MAX_CELLS ? end.store.blurred(base, overlay) : overlay, trimmed));
            }
        });
        List<Atom> ensured = end.path.common().stream()
                .filter(atom -> symbols.isOutward(atom.condition))
                .limit(MAX_ENSURED)
                .toList();
        return new Behaviour(
                results.stream().map(trimmed).toList(), writes, new PathCondition(List.of(ensured)), isOpen);
    }

    private static Overlay trim(Overlay overlay, Substitution trimmed) {
        return new Overlay(overlay.cells().stream()
                .map(cell -> new Cell(
                        cell.offset(),
                        cell.size(),
                        cell.blurred() ? Terms.ZERO : trimmed.apply(cell.value()),
                        cell.blurred()))
                .toList());
    }

    /** A value that the function's own loops and calls decide is still about its arguments. */
    private static Term resultIn(Snapshot end, int register) {
        Term value = end.registers[register];
        boolean isPointer = value != null
                && end.store.overlays().containsKey(value.unwrapped().base());
        if (value != null && (isPointer || isFoldable(value))) {
            return value;
        }
        Snapshot entry = Snapshot.atEntry(end.symbols);
        return end.symbols.result(Bits.low(end.symbols.abi.wordBits()), entry.argument(0), entry.argument(1));
    }

    private static boolean isFoldable(Term value) {
        // A narrow result leaves the rest of its register as it was.
        return Terms.truncate(value, Byte.SIZE).leaves().stream().allMatch(leaf -> {
            Term chooser = leaf.condition();
            return leaf.is(Term.Kind.INITIAL) || (chooser != null && chooser.isInvariant());
        });
    }

    static List<Integer> resultRegisters(Abi abi) {
        int second = Long.numberOfTrailingZeros(abi.results() & ~Abi.bit(abi.result()));
        return List.of(abi.result(), second);
    }

    /** Makes the writes in {@code state}. Unless the call has {@code returned}, each may or may not have been made. */
    void write(Snapshot state, Substitution restated, boolean returned, SnapshotRunner runner) {
        writes.forEach((base, overlay) -> {
            Term pointer = restated.apply(base);
            for (Cell cell : overlay.cells()) {
                Term address = state.symbols.plus(pointer, cell.offset());
                if (cell.blurred() || !returned) {
                    state.store.blur(address, cell.size());
                } else {
                    runner.store(state, address, (int) cell.size(), restated.apply(cell.value()));
                }
            }
        });
    }
}
