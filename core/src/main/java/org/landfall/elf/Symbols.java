package org.landfall.elf;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** The symbols that a file defines, from all of its tables, by address. */
public final class Symbols {
    private final List<Symbol> all = new ArrayList<>();
    private final Long2ObjectOpenHashMap<List<Symbol>> byAddress;

    Symbols(List<Symbol> symbols) {
        byAddress = new Long2ObjectOpenHashMap<>(symbols.size());
        for (Symbol symbol : symbols) {
            if (symbol.defined()
                    && symbol.kind() != Symbol.Kind.OTHER
                    && !symbol.name().isEmpty()) {
                add(symbol);
            }
        }
    }

    private void add(Symbol symbol) {
        all.add(symbol);
        List<Symbol> aliases = byAddress.get(symbol.address());
        if (aliases == null) {
            aliases = new ArrayList<>(1);
            byAddress.put(symbol.address(), aliases);
        }
        aliases.add(symbol);
    }

    public List<Symbol> all() {
        return all;
    }

    public List<Symbol> at(long address) {
        return byAddress.getOrDefault(address, List.of());
    }

    /** The name that a reader would know {@code address} by, or empty. */
    public String nameAt(long address) {
        Symbol best = null;
        for (Symbol symbol : at(address)) {
            if (!isMappingSymbol(symbol) && (best == null || rank(symbol) < rank(best))) {
                best = symbol;
            }
        }
        return best == null ? "" : best.name();
    }

    /** Assemblers mark code and data with local names such as {@code $x}. */
    private static boolean isMappingSymbol(Symbol symbol) {
        return symbol.kind() == Symbol.Kind.UNTYPED && symbol.name().startsWith("$");
    }

    /** Lower is better: typed before untyped, exported before internal, plain before reserved spellings. */
    private static int rank(Symbol symbol) {
        int untyped = symbol.kind() == Symbol.Kind.UNTYPED ? 32 : 0;
        int local = symbol.binding() == Symbol.Binding.LOCAL ? 16 : 0;
        int outdated = symbol.hiddenVersion() ? 8 : 0;
        int reserved = symbol.name().startsWith("_") && !symbol.name().startsWith("_Z") ? 4 : 0;
        return untyped + local + outdated + reserved + symbol.binding().ordinal();
    }
}
