package org.landfall.exceptions.conditions;

/** The mistakes in a regular expression that show without knowing more of its grammar. */
final class RegexSyntax {
    private RegexSyntax() {}

    /** Whether a bracket or a group is left open, or a group is closed that is not open. */
    static boolean isUnbalanced(String pattern) {
        int groups = 0;
        boolean inBrackets = false;
        boolean isEscaped = false;
        for (int index = 0; index < pattern.length() && groups >= 0; index++) {
            char next = pattern.charAt(index);
            if (isEscaped || next == '\\') {
                isEscaped = !isEscaped;
            } else if (inBrackets) {
                inBrackets = next != ']' || endsClassName(pattern, index);
            } else if (next == '[') {
                inBrackets = true;
            } else if (next == '(' || next == ')') {
                groups += next == '(' ? 1 : -1;
            }
        }
        return inBrackets || groups != 0;
    }

    /** As the first closing bracket of {@code [[:alpha:]]} does. */
    private static boolean endsClassName(String pattern, int index) {
        int start = pattern.lastIndexOf("[:", index);
        return start > 0 && pattern.substring(start, index).matches("\\[:[a-z]+:");
    }
}
