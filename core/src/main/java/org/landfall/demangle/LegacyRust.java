package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads rustc's legacy symbols: a nested name of escaped identifiers, the last of which is a hash. */
final class LegacyRust {
    private static final String PREFIX = "_ZN";
    private static final String HASH_PREFIX = "17h";
    private static final int HASH_DIGITS = 16;

    /** A hash with fewer different digits is taken for a C++ identifier that happens to look like one. */
    private static final int MIN_DISTINCT_DIGITS = 5;

    private static final Map<String, Character> ESCAPES =
            Map.of("C", ',', "SP", '@', "BP", '*', "RF", '&', "LT", '<', "GT", '>', "LP", '(', "RP", ')');

    private LegacyRust() {}

    /** The path with its hash and without any suffix, or null if this is not such a symbol. */
    static @Nullable String demangle(String symbol) {
        if (!symbol.startsWith(PREFIX) || !symbol.contains(HASH_PREFIX)) {
            return null;
        }
        List<String> path = path(symbol);
        if (path.size() < 2 || !isHash(path.get(path.size() - 1))) {
            return null;
        }
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < path.size(); i++) {
            text.append(i == 0 ? "" : "::");
            unescape(path.get(i), text);
        }
        return text.toString();
    }

    /** The identifiers, or none if the symbol holds anything else. */
    private static List<String> path(String symbol) {
        Cursor in = new Cursor(symbol);
        in.skip(PREFIX.length());
        List<String> path = new ArrayList<>();
        while (Cursor.isDigit(in.peek())) {
            path.add(in.identifier());
        }
        return in.accept('E') && (in.atEnd() || in.peek() == '.') ? path : List.of();
    }

    private static boolean isHash(String identifier) {
        if (identifier.length() != 1 + HASH_DIGITS || identifier.charAt(0) != 'h') {
            return false;
        }
        int seen = 0;
        for (int i = 1; i < identifier.length(); i++) {
            int digit = hexDigit(identifier.charAt(i));
            if (digit < 0) {
                return false;
            }
            seen |= 1 << digit;
        }
        return Integer.bitCount(seen) >= MIN_DISTINCT_DIGITS;
    }

    private static void unescape(String identifier, StringBuilder text) {
        // An identifier may not start with an escape, so rustc puts an underscore before it.
        int position = identifier.startsWith("_$") ? 1 : 0;
        while (position < identifier.length()) {
            if (identifier.startsWith("..", position)) {
                text.append("::");
                position += 2;
            } else if (identifier.charAt(position) == '$') {
                position = appendEscape(identifier, position, text);
            } else {
                text.append(identifier.charAt(position++));
            }
        }
    }

    /** Returns the position after the escape. From an unknown escape on, the identifier is copied as it is. */
    private static int appendEscape(String identifier, int start, StringBuilder text) {
        int end = identifier.indexOf('$', start + 1);
        int character = end < 0 ? -1 : escapedCharacter(identifier.substring(start + 1, end));
        if (character < 0) {
            text.append(identifier, start, identifier.length());
            return identifier.length();
        }
        text.append((char) character);
        return end + 1;
    }

    /** The character of a named escape, or of {@code u} and two hexadecimal digits; else -1. */
    private static int escapedCharacter(String code) {
        if (code.length() != 3 || code.charAt(0) != 'u') {
            Character named = ESCAPES.get(code);
            return named == null ? -1 : named;
        }
        int high = hexDigit(code.charAt(1));
        int low = hexDigit(code.charAt(2));
        return high >= 2 && high <= 7 && low >= 0 ? high * 16 + low : -1;
    }

    private static int hexDigit(char c) {
        return "0123456789abcdef".indexOf(c);
    }
}
