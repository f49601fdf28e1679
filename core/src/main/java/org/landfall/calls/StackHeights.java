package org.landfall.calls;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.landfall.calls.Fact.Kind;
import org.landfall.cfg.Fragment;
import org.landfall.cfg.Function;
import org.landfall.ir.Abi;
import org.landfall.unwind.FrameRow;

/** Where arguments go on the stack, a callee may pop them. The call frames then say where the stack pointer is. */
final class StackHeights {
    private final Abi abi;
    private final Function function;
    private final Map<Fragment, NavigableMap<Long, FrameRow>> rows = new HashMap<>();

    StackHeights(Abi abi, Function function) {
        this.abi = abi;
        this.function = function;
    }

    void correct(long address, TypeState state) {
        Fragment part = abi.arguments().isEmpty() ? function.partAt(address) : null;
        Map.Entry<Long, FrameRow> row = part == null
                ? null
                : rows.computeIfAbsent(part, key -> byAddress(key.frame().rows())).floorEntry(address);
        if (row != null && row.getValue().cfaRegister() == abi.dwarfStackPointer()) {
            state.registers[abi.stackPointer()] = Facts.of(Fact.of(Kind.STACK, -row.getValue().cfaOffset()));
        }
    }

    private static NavigableMap<Long, FrameRow> byAddress(List<FrameRow> all) {
        NavigableMap<Long, FrameRow> sorted = new TreeMap<>();
        all.forEach(row -> sorted.put(row.address(), row));
        return sorted;
    }
}
