package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;

/** The components that a {@code <substitution>} can refer to. */
final class Substitutions {
    /** One of the ABI's fixed abbreviations, with the name that its constructors take. */
    record Abbreviation(String text, String className) {}

    private static final String OF_CHAR = "<char, std::char_traits<char> >";

    private final List<Node> candidates = new ArrayList<>();

    static Abbreviation abbreviation(char code) {
        return switch (code) {
            case 'a' -> new Abbreviation("std::allocator", "allocator");
            case 'b' -> new Abbreviation("std::basic_string", "basic_string");
            case 's' ->
                new Abbreviation(
                        "std::basic_string<char, std::char_traits<char>, std::allocator<char> >", "basic_string");
            case 'i' -> new Abbreviation("std::basic_istream" + OF_CHAR, "basic_istream");
            case 'o' -> new Abbreviation("std::basic_ostream" + OF_CHAR, "basic_ostream");
            case 'd' -> new Abbreviation("std::basic_iostream" + OF_CHAR, "basic_iostream");
            default -> throw new Rejection("unknown abbreviation");
        };
    }

    <T extends Node> T add(T candidate) {
        candidates.add(candidate);
        return candidate;
    }

    Node get(int index) {
        Rejection.unless(index < candidates.size(), "substitution out of range");
        return candidates.get(index);
    }

    int size() {
        return candidates.size();
    }

    void truncate(int size) {
        candidates.subList(size, candidates.size()).clear();
    }
}
