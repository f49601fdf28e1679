package org.landfall.runtime;

import java.util.List;

/** A name in which each {@code *} stands for any text. */
public record NamePattern(List<String> pieces) {
    public static NamePattern of(String pattern) {
        return new NamePattern(List.of(pattern.split("\\*", -1)));
    }

    public boolean matches(String name) {
        String first = pieces.get(0);
        if (pieces.size() == 1 || !name.startsWith(first)) {
            return name.equals(first) && pieces.size() == 1;
        }
        int position = first.length();
        for (String piece : pieces.subList(1, pieces.size() - 1)) {
            int found = name.indexOf(piece, position);
            if (found < 0) {
                return false;
            }
            position = found + piece.length();
        }
        String last = pieces.get(pieces.size() - 1);
        return name.length() - last.length() >= position && name.endsWith(last);
    }
}
