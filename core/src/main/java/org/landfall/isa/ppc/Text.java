package org.landfall.isa.ppc;

import static org.landfall.isa.fixed.Words.field;

import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoded;
import org.landfall.isa.fixed.Syntax;

/** Assembly text, spelled as GNU objdump does. */
final class Text {
    private static final Syntax SYNTAX = new Syntax(Text.class, Text::operand, "syntax.txt");

    private Text() {}

    static String of(int word, Decoded outline) {
        return SYNTAX.format(word, outline, ".long");
    }

    private static @Nullable String operand(String name, int word, Decoded outline) {
        int t = field(word, 25, 21);
        int a = field(word, 20, 16);
        int b = field(word, 15, 11);
        int first = field(word, 10, 6);
        int last = field(word, 5, 1);
        return switch (name) {
            case "target" -> "0x" + Long.toHexString(outline.target);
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
