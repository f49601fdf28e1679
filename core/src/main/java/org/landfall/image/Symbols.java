package org.landfall.image;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** The symbols that a file defines, from all of its tables, by address. */
public final class Symbols {
    private static final int FEW_ALIASES = 8;

    private final List<Symbol> all = new ArrayList<>();
    private final Long2ObjectOpenHashMap<List<Symbol>> byAddress;

    /** Code folding gives one address thousands of names, and every call of it asks for the best. */
    private final Long2ObjectOpenHashMap<String> bestOfMany = new Long2ObjectOpenHashMap<>();

    public Symbols(List<Symbol> symbols) {
        byAddress = new Long2ObjectOpenHashMap<>(symbols.size());
        for (Symbol symbol : symbols) {
            if (symbol.defined()
                    && symbol.kind() != Symbol.Kind.OTHER
                    && !symbol.name().isEmpty()) {
                add(symbol);
            }
        }
        for (List<Symbol> aliases : byAddress.values()) {
            if (aliases.size() > FEW_ALIASES) {
                bestOfMany.put(aliases.get(0).address(), bestName(aliases));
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
        List<Symbol> aliases = at(address);
        return aliases.size() > FEW_ALIASES ? bestOfMany.get(address) : bestName(aliases);
    }

    private static String bestName(List<Symbol> aliases) {
        Symbol best = null;
        for (Symbol symbol : aliases) {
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
