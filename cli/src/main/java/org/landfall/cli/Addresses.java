package org.landfall.cli;

import java.util.OptionalLong;

/** Reads addresses as people copy them from {@code objdump} or from our output: hexadecimal, with or without 0x. */
final class Addresses {
    private Addresses() {}

    static OptionalLong parse(String text) {
        String digits = text.startsWith("0x") || text.startsWith("0X") ? text.substring(2) : text;
        try {
            return OptionalLong.of(Long.parseUnsignedLong(digits, 16));
        } catch (NumberFormatException notAnAddress) {
            return OptionalLong.empty();
        }
    }
}
