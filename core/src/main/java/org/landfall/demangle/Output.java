package org.landfall.demangle;

/** The text of one name, bounded in size. */
final class Output {
    private final StringBuilder text = new StringBuilder(256);
    private int trimmedAt = -1;

    void append(String part) {
        Rejection.unless(part.length() <= Budget.MAX_OUTPUT - text.length(), "too much output");
        text.append(part);
    }

    /** Takes back the separators that were written for empty packs at the end of a list. */
    void trimSeparators(int length) {
        if (length < text.length()) {
            text.setLength(length);
            trimmedAt = length;
        }
    }

    /**
     * The last character, which decides whether a space is needed. The space of a trimmed separator still counts,
     * because c++filt closes {@code A<B<int>>} without a gap when an empty pack ends the outer list.
     */
    char last() {
        return text.length() == trimmedAt || text.isEmpty() ? ' ' : text.charAt(text.length() - 1);
    }

    int length() {
        return text.length();
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
