package org.landfall.exceptions.link;

import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.image.Symbol;

/** How the symbols of several units bind to each other. */
public interface Binding {
    /** For a single file: every import stays unknown. */
    Binding NONE = (from, symbol) -> null;

    record Definition(LoadedModule module, long address) {}

    /** What the loader binds a reference to {@code symbol} in {@code from} to, or null if no unit defines it. */
    @Nullable
    Definition resolve(LoadedModule from, Symbol symbol);
}
