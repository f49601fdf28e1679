package org.landfall;

import org.landfall.demangle.Demangler;

/** Demangles the symbols that results carry, as {@code c++filt} does. */
public final class Names {
    private Names() {}

    /** The symbol as source code spells it, or unchanged if it is not a mangled name. */
    public static String demangle(String symbol) {
        return Demangler.demangle(symbol);
    }

    /** The same, without return type and parameters. */
    public static String withoutParameters(String symbol) {
        return Demangler.withoutParameters(symbol);
    }
}
