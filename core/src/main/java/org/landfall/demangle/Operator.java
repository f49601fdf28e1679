package org.landfall.demangle;

import java.util.HashMap;
import java.util.Map;

/** An {@code <operator-name>} with a fixed spelling. A keyword's symbol ends in the space before its operand. */
record Operator(String symbol, int operands) {
    private static final Map<String, Operator> BY_CODE = new HashMap<>();

    static {
        define(1, "ps +", "ng -", "ad &", "de *", "co ~", "nt !", "pp ++", "mm --");
        define(1, "dl delete ", "da delete[] ", "aw co_await ", "sz sizeof ", "az alignof ", "tw throw ");
        define(2, "pl +", "mi -", "ml *", "dv /", "rm %", "an &", "or |", "eo ^", "ls <<", "rs >>");
        define(2, "aS =", "pL +=", "mI -=", "mL *=", "dV /=", "rM %=", "aN &=", "oR |=", "eO ^=", "lS <<=", "rS >>=");
        define(2, "eq ==", "ne !=", "lt <", "gt >", "le <=", "ge >=", "ss <=>", "aa &&", "oo ||");
        define(2, "cm ,", "pm ->*", "pt ->", "ds .*", "dt .", "cl ()", "ix []");
        define(3, "qu ?", "nw new", "na new[]");
    }

    /** Each entry is a two-letter code, a space and the symbol. */
    private static void define(int operands, String... entries) {
        for (String entry : entries) {
            BY_CODE.put(entry.substring(0, 2), new Operator(entry.substring(3), operands));
        }
    }

    static Operator of(String code) {
        Operator operator = BY_CODE.get(code);
        if (operator == null) {
            throw new Rejection("unknown operator");
        }
        return operator;
    }

    /** The name of the function that overloads this operator. */
    String functionName() {
        return Cursor.isLower(symbol.charAt(0)) ? "operator " + symbol.stripTrailing() : "operator" + symbol;
    }
}
