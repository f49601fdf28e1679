package org.landfall.demangle;

/** An {@code <operator-name>} with a fixed spelling. A keyword's symbol ends in the space before its operand. */
record Operator(String symbol, int operands) {
    static Operator of(String code) {
        return switch (code) {
            case "ps" -> new Operator("+", 1);
            case "ng" -> new Operator("-", 1);
            case "ad" -> new Operator("&", 1);
            case "de" -> new Operator("*", 1);
            case "co" -> new Operator("~", 1);
            case "nt" -> new Operator("!", 1);
            case "pp" -> new Operator("++", 1);
            case "mm" -> new Operator("--", 1);
            case "dl" -> new Operator("delete ", 1);
            case "da" -> new Operator("delete[] ", 1);
            case "aw" -> new Operator("co_await ", 1);
            case "sz" -> new Operator("sizeof ", 1);
            case "az" -> new Operator("alignof ", 1);
            case "tw" -> new Operator("throw ", 1);
            case "pl" -> new Operator("+", 2);
            case "mi" -> new Operator("-", 2);
            case "ml" -> new Operator("*", 2);
            case "dv" -> new Operator("/", 2);
            case "rm" -> new Operator("%", 2);
            case "an" -> new Operator("&", 2);
            case "or" -> new Operator("|", 2);
            case "eo" -> new Operator("^", 2);
            case "aS" -> new Operator("=", 2);
            case "pL" -> new Operator("+=", 2);
            case "mI" -> new Operator("-=", 2);
            case "mL" -> new Operator("*=", 2);
            case "dV" -> new Operator("/=", 2);
            case "rM" -> new Operator("%=", 2);
            case "aN" -> new Operator("&=", 2);
            case "oR" -> new Operator("|=", 2);
            case "eO" -> new Operator("^=", 2);
            case "ls" -> new Operator("<<", 2);
            case "rs" -> new Operator(">>", 2);
            case "lS" -> new Operator("<<=", 2);
            case "rS" -> new Operator(">>=", 2);
            case "eq" -> new Operator("==", 2);
            case "ne" -> new Operator("!=", 2);
            case "lt" -> new Operator("<", 2);
            case "gt" -> new Operator(">", 2);
            case "le" -> new Operator("<=", 2);
            case "ge" -> new Operator(">=", 2);
            case "ss" -> new Operator("<=>", 2);
            case "aa" -> new Operator("&&", 2);
            case "oo" -> new Operator("||", 2);
            case "cm" -> new Operator(",", 2);
            case "pm" -> new Operator("->*", 2);
            case "pt" -> new Operator("->", 2);
            case "ds" -> new Operator(".*", 2);
            case "dt" -> new Operator(".", 2);
            case "cl" -> new Operator("()", 2);
            case "ix" -> new Operator("[]", 2);
            case "qu" -> new Operator("?", 3);
            case "nw" -> new Operator("new", 3);
            case "na" -> new Operator("new[]", 3);
            default -> throw new Rejection("unknown operator");
        };
    }

    /** The name of the function that overloads this operator. */
    String functionName() {
        return Cursor.isLower(symbol.charAt(0)) ? "operator " + symbol.stripTrailing() : "operator" + symbol;
    }
}
