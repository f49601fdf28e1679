package org.landfall.output;

/** Makes untrusted text safe to show. */
public final class Escapes {
    private Escapes() {}

    /** Spells out what a terminal would act on or hide: control characters, direction overrides, line separators. */
    public static String forTerminal(String text) {
        if (text.chars().allMatch(character -> character >= ' ' && character <= '~')) {
            return text;
        }
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(point -> safe.append(isVisible(point) ? Character.toString(point) : spelled(point)));
        return safe.toString();
    }

    private static boolean isVisible(int point) {
        return switch (Character.getType(point)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.UNASSIGNED,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> false;
            default -> true;
        };
    }

    private static String spelled(int point) {
        String digits = Integer.toHexString(point);
        return point < 0x100 ? "\\x" + "0".repeat(2 - digits.length()) + digits : "\\u{" + digits + "}";
    }

    /** The inside of a quoted DOT string. Graphviz also expands HTML entities there. */
    public static String forDot(String text) {
        return forTerminal(text).replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;");
    }
}
