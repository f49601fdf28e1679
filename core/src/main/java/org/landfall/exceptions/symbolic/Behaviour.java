package org.landfall.exceptions.symbolic;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.exceptions.symbolic.Region.Cell;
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
public record Behaviour(List<Term> results, Map<Term, Region> writes, PathCondition ensures, boolean isOpen) {
    private static final int MAX_REGIONS = 8;
    private static final int MAX_CELLS = 64;
    private static final int MAX_ENSURED = 4;

    static Behaviour of(Snapshot end, boolean isOpen) {
        Symbolism symbols = end.symbols;
        List<Term> results = resultRegisters(symbols.abi).stream()
                .map(register -> resultIn(end, register))
                .toList();
        Map<Term, Region> writes = new LinkedHashMap<>();
        end.store.regions().forEach((base, region) -> {
            boolean isSeen = symbols.isOutward(base)
                    || base.equals(results.get(0).unwrapped().base());
            if (isSeen && !symbols.isFrame(base) && (writes.size() < MAX_REGIONS || base.depth() == 0)) {
                writes.put(base, region.cells().size() > MAX_CELLS ? end.store.blurred(base, region) : region);
            }
        });
        List<Atom> ensured = end.path.common().stream()
                .filter(atom -> symbols.isOutward(atom.condition))
                .limit(MAX_ENSURED)
                .toList();
        return new Behaviour(results, writes, new PathCondition(List.of(ensured)), isOpen);
    }

    /** A value that the function's own loops and calls decide is still about its arguments. */
    private static Term resultIn(Snapshot end, int register) {
        Term value = end.registers[register];
        boolean isPointer = value != null
                && end.store.regions().containsKey(value.unwrapped().base());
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
        writes.forEach((base, region) -> {
            Term pointer = restated.apply(base);
            for (Cell cell : region.cells()) {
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
