package org.landfall.output;

import java.io.IOException;
import java.io.Writer;
import org.landfall.Function;

/** Writes text for a person. Everything is escaped for a terminal; only the styles add control sequences. */
public record Text(Writer out, boolean colour) {
    public enum Style {
        PLAIN(""),
        STRONG("1"),
        FAINT("2"),
        GOOD("32"),
        CAUTION("33"),
        BAD("31"),
        TYPE("36");

        private final String code;

        Style(String code) {
            this.code = code;
        }
    }

    public Text add(String text) throws IOException {
        return add(Style.PLAIN, text);
    }

    public Text add(Style style, String text) throws IOException {
        boolean styled = colour && style != Style.PLAIN;
        out.write(styled ? "\u001b[" + style.code + "m" : "");
        out.write(Escapes.forTerminal(text));
        out.write(styled ? "\u001b[0m" : "");
        return this;
    }

    /** Adds {@code text} and the spaces that make it {@code width} wide, or one space if it is wider. */
    public Text column(Style style, String text, int width) throws IOException {
        return add(style, text).add(" ".repeat(Math.max(1, width - text.length())));
    }

    public void endLine() throws IOException {
        out.write('\n');
    }

    public void line(Style style, String text) throws IOException {
        add(style, text).endLine();
    }

    /** The line that starts the output for {@code function}. */
    public void heading(Function function) throws IOException {
        add(Style.STRONG, function.name()).line(Style.PLAIN, " at " + Words.hex(function.entry()));
    }
}
