package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;

import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoded;
import org.landfall.isa.fixed.Syntax;
import org.landfall.support.Hex;

/** Assembly text, spelled as GNU objdump does. */
final class Text {
    static final Syntax SYNTAX = new Syntax(Text.class, Text::operand, ".long", "syntax.txt");

    private Text() {}

    private static @Nullable String operand(String name, int word, Decoded outline) {
        int t = field(word, 25, 21);
        int a = field(word, 20, 16);
        int b = field(word, 15, 11);
        int first = field(word, 10, 6);
        int last = field(word, 5, 1);
        return switch (name) {
            case "target" -> Hex.of(outline.target);
            case "ifTisB" -> t == b ? "" : null;
            case "ifAisB" -> a == b ? "" : null;
            case "ifAllSame" -> t == a && a == b ? "" : null;
            case "ifLeftShift" -> b + last == 31 ? "" : null;
            case "ifRightShift" -> b + first == 32 ? "" : null;
            case "cleared" -> Integer.toString(31 - last);
            default -> throw new IllegalArgumentException(name);
        };
    }
}
