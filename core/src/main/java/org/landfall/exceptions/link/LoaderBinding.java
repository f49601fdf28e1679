package org.landfall.exceptions.link;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.format.elf.Exports;
import org.landfall.format.elf.NeededLibraries;
import org.landfall.image.Symbol;

/** Binds a symbol to the first unit that exports it in a fitting version, as the loader does. */
public final class LoaderBinding implements Binding {
    private final List<LoadedModule> modules;
    private final NeededLibraries libraries;
    private final List<Exports> exports;

    /** @param units one for each of the images of {@code libraries}, in the same order */
    public LoaderBinding(List<LoadedModule> modules, NeededLibraries libraries) {
        this.modules = modules;
        this.libraries = libraries;
        exports = modules.stream().map(module -> new Exports(module.image())).toList();
    }

    @Override
    public @Nullable Definition resolve(LoadedModule from, Symbol symbol) {
        for (int index = 0; index < libraries.imagesBefore(symbol.library()); index++) {
            Symbol found = exports.get(index).find(symbol);
            if (found != null) {
                // The address of an IFUNC is that of its resolver, which says nothing of what the function throws.
                return found.kind() == Symbol.Kind.IFUNC ? null : new Definition(modules.get(index), found.address());
            }
        }
        return null;
    }
}
