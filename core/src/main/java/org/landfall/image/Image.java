package org.landfall.image;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Hex;
import org.landfall.support.LimitHits;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.support.Warnings;

/**
 * An executable or shared library of any format as the loader would leave it, at its link-time addresses.
 *
 * @param debugFile the detached file of symbols and debug information, if one was found
 */
public record Image(
        ObjectFile file,
        @Nullable ObjectFile debugFile,
        Header header,
        Memory memory,
        Layout layout,
        Imports imports,
        Symbols symbols,
        Relocations relocations,
        Warnings warnings,
        LimitHits limits) {
    public int wordSize() {
        return memory.wordSize();
    }

    /** Whether every absolute pointer in the file has a relocation. */
    public boolean positionIndependent() {
        return header.positionIndependent();
    }

    public boolean isCode(long address) {
        return layout.code().contains(address);
    }

    public @Nullable Relocation relocationAt(long address) {
        return relocations.at(address);
    }

    /** The import that {@code address} points into, directly or through its copy in this file. */
    public @Nullable Symbol importAt(long address) {
        Range copy = relocations.copies.around(address);
        Relocation relocation = copy == null ? null : relocationAt(copy.start());
        return imports.at(relocation == null ? address : relocation.value());
    }

    /** The symbol of the import or the function at {@code address}; empty if there is none. */
    public String nameAt(long address) {
        Symbol imported = imports.at(address);
        return imported != null ? imported.name() : symbols.nameAt(address);
    }

    /** The pointer at {@code address} when the program starts, if the file determines it. */
    public OptionalLong pointerAt(long address) {
        return valueAt(address, wordSize());
    }

    /** The same for a field of a table, which is damaged if the file does not determine it. */
    public long requirePointerAt(long address) {
        return pointerAt(address)
                .orElseThrow(() -> new MalformedException("the pointer at " + Hex.of(address) + " cannot be read"));
    }

    /** The number of {@code size} bytes at {@code address} when the program starts, if the file determines it. */
    public OptionalLong valueAt(long address, int size) {
        Relocation relocation = relocationAt(address);
        if (relocation != null) {
            boolean known = relocation.writesValue() && size == wordSize();
            return known ? OptionalLong.of(relocation.value()) : OptionalLong.empty();
        }
        if (!memory.stores(address, size) || relocations.copies.contains(address)) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(memory.at(address).unsigned(size));
    }

    /** Sorted: the functions that run before {@code main}, or when the library is loaded. */
    public long[] initialisers() {
        return functions(header.initialisers());
    }

    /** Sorted: the functions that run at exit, or when the library is unloaded. */
    public long[] finalisers() {
        return functions(header.finalisers());
    }

    private long[] functions(Header.FunctionList list) {
        LongArrayList found = LongArrayList.of(list.function());
        int word = wordSize();
        for (Range array : list.arrays()) {
            for (long slot = array.start(); array.contains(slot) && memory.stores(slot, word); slot += word) {
                found.add(pointerAt(slot).orElse(0));
            }
        }
        found.removeIf((long address) -> address == 0 || !isCode(address));
        return Sorted.of(found);
    }
}
