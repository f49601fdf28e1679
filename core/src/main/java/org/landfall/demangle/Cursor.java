package org.landfall.demangle;

/** A position in a mangled name, and the tokens that can be read there. */
final class Cursor {
    /** What {@link #peek} gives past the end. No production starts with it. */
    static final char END = '\0';

    /** Leaves room to add the small offsets of the grammar without overflow. */
    private static final int MAX_NUMBER = Integer.MAX_VALUE - 2;

    private final String text;
    private int position;

    Cursor(String text) {
        this.text = text;
    }

    static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    static boolean isLower(char c) {
        return c >= 'a' && c <= 'z';
    }

    static boolean isUpper(char c) {
        return c >= 'A' && c <= 'Z';
    }

    int position() {
        return position;
    }

    void rewind(int earlier) {
        position = earlier;
    }

    boolean atEnd() {
        return position >= text.length();
    }

    char peek() {
        return peek(0);
    }

    char peek(int ahead) {
        int index = position + ahead;
        return index < text.length() ? text.charAt(index) : END;
    }

    boolean at(String token) {
        return text.startsWith(token, position);
    }

    char next() {
        skip(1);
        return text.charAt(position - 1);
    }

    void skip(int count) {
        Rejection.unless(count <= text.length() - position, "truncated");
        position += count;
    }

    String take(int count) {
        int start = position;
        skip(count);
        return since(start);
    }

    String takeRest() {
        return take(text.length() - position);
    }

    String since(int start) {
        return text.substring(start, position);
    }

    boolean accept(char token) {
        if (peek() != token) {
            return false;
        }
        position++;
        return true;
    }

    boolean accept(String token) {
        if (!at(token)) {
            return false;
        }
        position += token.length();
        return true;
    }

    void expect(char token) {
        Rejection.unless(accept(token), "missing delimiter");
    }

    String digits() {
        int start = position;
        while (isDigit(peek())) {
            position++;
        }
        return since(start);
    }

    /** A decimal number; no digits at all read as zero. */
    int number() {
        int value = 0;
        while (isDigit(peek())) {
            value = appendDigit(value, 10, next() - '0');
        }
        return value;
    }

    /** {@code _} is 0 and {@code <number> _} is that number plus one. */
    int index() {
        int index = peek() == '_' ? 0 : number() + 1;
        expect('_');
        return index;
    }

    /** Like {@link #index}, for the base-36 {@code <seq-id>}. */
    int sequenceIndex() {
        if (accept('_')) {
            return 0;
        }
        int value = 0;
        while (isDigit(peek()) || isUpper(peek())) {
            value = appendDigit(value, 36, Character.digit(next(), 36));
        }
        expect('_');
        return value + 1;
    }

    /** A {@code <source-name>}: a length and that many characters. */
    String identifier() {
        int length = number();
        Rejection.unless(length != 0, "missing identifier");
        return take(length);
    }

    private static int appendDigit(int value, int radix, int digit) {
        long longer = (long) value * radix + digit;
        Rejection.unless(longer <= MAX_NUMBER, "number too large");
        return (int) longer;
    }
}
