package org.landfall.exceptions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Exports;
import org.landfall.elf.NeededLibraries;
import org.landfall.elf.Symbol;

/** Binds a symbol to the first unit that exports it in a fitting version, as the loader does. */
public final class LoaderBinding implements Binding {
    private final List<Unit> units;
    private final NeededLibraries libraries;
    private final List<Exports> exports;

    /** @param units one for each of the images of {@code libraries}, in the same order */
    public LoaderBinding(List<Unit> units, NeededLibraries libraries) {
        this.units = units;
        this.libraries = libraries;
        exports = units.stream().map(unit -> new Exports(unit.image())).toList();
    }

    @Override
    public @Nullable Definition resolve(Unit from, Symbol symbol) {
        for (int index = 0; index < libraries.imagesBefore(symbol.library()); index++) {
            Symbol found = exports.get(index).find(symbol);
            if (found != null) {
                // The address of an IFUNC is that of its resolver, which says nothing of what the function throws.
                return found.kind() == Symbol.Kind.IFUNC ? null : new Definition(units.get(index), found.address());
            }
        }
        return null;
    }
}
