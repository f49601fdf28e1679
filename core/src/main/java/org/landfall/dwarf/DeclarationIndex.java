package org.landfall.dwarf;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The functions and static variables of all units, with their types. */
public final class DeclarationIndex {
    public record Global(String name, long address, DataType type) {}

    private final DataTypes types;
    private final Long2ObjectMap<List<Entry>> byAddress = new Long2ObjectOpenHashMap<>();
    private final Map<String, List<Entry>> byName = new HashMap<>();
    private final List<Global> globals = new ArrayList<>();

    DeclarationIndex(List<Unit> units, Set<String> wantedNames) {
        types = new DataTypes(units);
        for (Unit unit : units) {
            Outline outline = unit.outline();
            for (Outline.Code code : outline.code) {
                byAddress
                        .computeIfAbsent(code.range().start(), key -> new ArrayList<>(1))
                        .add(unit.entryAt(code.offset()));
            }
            for (int offset : outline.prototypes) {
                addPrototype(unit.entryAt(offset), wantedNames);
            }
            for (int offset : outline.variables) {
                Entry variable = unit.entryAt(offset);
                globals.add(new Global(variable.name(), Expressions.fixedAddress(variable), types.typeOf(variable)));
            }
        }
    }

    private void addPrototype(Entry function, Set<String> wantedNames) {
        String name = function.symbolName();
        if (wantedNames.contains(name) && Signature.isStated(function)) {
            List<Entry> known = byName.computeIfAbsent(name, key -> new ArrayList<>(1));
            // Every unit that uses an external name declares the same function.
            if (known.isEmpty() || !function.declaration().flag(Attribute.EXTERNAL)) {
                known.add(function);
            }
        }
    }

    /** The functions with code that starts at {@code address}: several if the linker merged them. */
    public List<Subprogram> at(long address) {
        return byAddress.getOrDefault(address, List.of()).stream()
                .filter(Signature::isStated)
                .map(entry -> new Subprogram(entry, types))
                .toList();
    }

    /** The signatures of the functions without code that have this symbol name, which must have been asked for. */
    public List<Signature> named(String symbol) {
        return byName.getOrDefault(symbol, List.of()).stream()
                .map(types::signature)
                .toList();
    }

    public List<Global> globals() {
        return globals;
    }
}
