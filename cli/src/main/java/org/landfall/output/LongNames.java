package org.landfall.output;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Shortens the names of template instances, one of which can fill a screen. */
final class LongNames {
    private static final int MAX_LENGTH = 60;

    /** An operator's sign, which may look like a bracket; or one bracket. */
    private static final Pattern BRACKET = Pattern.compile("operator ?(?:<=>|<<=?|>>=?|[<>]=?|->)|[<>]");

    private LongNames() {}

    /** A long name loses its template arguments. One whose brackets do not pair up stays whole. */
    static String shorten(String name) {
        StringBuilder outline = new StringBuilder();
        int depth = 0;
        int copied = 0;
        for (Matcher token = BRACKET.matcher(name); name.length() > MAX_LENGTH && token.find(); ) {
            if (token.group().equals("<") && depth++ == 0) {
                outline.append(name, copied, token.end()).append("...");
            } else if (token.group().equals(">") && --depth == 0) {
                copied = token.start();
            }
        }
        return depth == 0 ? outline + name.substring(copied) : name;
    }
}
