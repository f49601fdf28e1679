package org.landfall.image;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The symbols that other files define. Each gets an address outside the image, so that a pointer to an import is a
 * plain number to every analysis. These addresses never appear in output.
 */
public final class Imports {
    /** The room that each import has for offsets into it, as in a pointer to the middle of a vtable. */
    private static final int SPACING = 256;

    private final long base;
    private final List<Symbol> symbols = new ArrayList<>();
    private final IdentityHashMap<Symbol, Long> addresses = new IdentityHashMap<>();

    public Imports(int wordSize) {
        base = wordSize == 8 ? 0x7000_0000_0000_0000L : 0xf800_0000L;
    }

    /** The address of {@code offset} bytes into {@code symbol}. */
    public long add(Symbol symbol, long offset) {
        Long address = addresses.get(symbol);
        if (address == null) {
            address = base + (long) SPACING * symbols.size();
            addresses.put(symbol, address);
            symbols.add(symbol);
        }
        return address + (offset >= 0 && offset < SPACING ? offset : SPACING - 1);
    }

    public List<Symbol> symbols() {
        return symbols;
    }

    public boolean contains(long address) {
        return address >= base && address - base < (long) SPACING * symbols.size();
    }

    /** The position in {@link #symbols} of the import that {@code address} points into, or -1. */
    public int indexOf(long address) {
        return contains(address) ? (int) ((address - base) / SPACING) : -1;
    }

    public long addressOf(int index) {
        return base + (long) SPACING * index;
    }

    public @Nullable Symbol at(long address) {
        return contains(address) ? symbols.get(indexOf(address)) : null;
    }
}
