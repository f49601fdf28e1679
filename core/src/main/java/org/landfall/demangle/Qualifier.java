package org.landfall.demangle;

import org.jspecify.annotations.Nullable;

/** A {@code <CV-qualifier>}. */
enum Qualifier {
    RESTRICT(" restrict"),
    VOLATILE(" volatile"),
    CONST(" const");

    private final String suffix;

    Qualifier(String suffix) {
        this.suffix = suffix;
    }

    static @Nullable Qualifier of(char code) {
        return switch (code) {
            case 'r' -> RESTRICT;
            case 'V' -> VOLATILE;
            case 'K' -> CONST;
            default -> null;
        };
    }

    String suffix() {
        return suffix;
    }
}
