package org.landfall.demangle;

/**
 * Turns Itanium C++ ABI names into the text that GNU {@code c++filt} 2.40 prints.
 *
 * <p>The methods share no state and accept any string. They return their input when it is not a mangled name, is
 * malformed, or would exceed the limits on length, nesting, work or output. A symbol version such as
 * {@code @GLIBCXX_3.4} is not part of the name.
 */
public final class Demangler {
    private static final String GLOBAL = "_GLOBAL_";

    private Demangler() {}

    /** The declaration that a symbol stands for, such as {@code A::f(int) const [clone .cold]}. */
    public static String demangle(String symbol) {
        return isSymbol(symbol) ? convert(symbol, /* nameOnly= */ false) : symbol;
    }

    /** The type that {@code std::type_info::name} describes, as {@code c++filt -t} prints it. */
    public static String demangleType(String mangledType) {
        return convert(mangledType, /* nameOnly= */ false);
    }

    /** The qualified name with no result or parameters, as {@code c++filt -p} prints it. The rest is not checked. */
    public static String withoutParameters(String symbol) {
        return isSymbol(symbol) ? convert(symbol, /* nameOnly= */ true) : symbol;
    }

    private static boolean isSymbol(String text) {
        return text.startsWith("_Z") || text.startsWith(GLOBAL);
    }

    private static String convert(String mangled, boolean nameOnly) {
        if (mangled.length() > Budget.MAX_INPUT) {
            return mangled;
        }
        try {
            String rust = LegacyRust.demangle(mangled);
            if (rust != null) {
                return rust;
            }
            Budget budget = new Budget();
            return Printer.text(parse(mangled, nameOnly, budget), budget);
        } catch (Rejection rejection) {
            return mangled;
        }
    }

    /** Compilers disagree on what follows {@code sr}, and only the rest of the name tells which form it has. */
    private static Node parse(String mangled, boolean nameOnly, Budget budget) {
        Grammar standard = new Grammar(mangled, budget, false);
        try {
            return parse(standard, nameOnly);
        } catch (Rejection rejection) {
            if (!standard.sawAmbiguousScope) {
                throw rejection;
            }
            budget.unwind();
            return parse(new Grammar(mangled, budget, true), nameOnly);
        }
    }

    private static Node parse(Grammar grammar, boolean nameOnly) {
        Cursor in = grammar.in;
        if (in.accept("_Z")) {
            return nameOnly ? grammar.encodings.symbolName() : grammar.encodings.symbol();
        }
        if (in.accept(GLOBAL)) {
            return grammar.encodings.globalInitializer();
        }
        Node type = grammar.types.type();
        Rejection.unless(in.atEnd(), "text after the type");
        return type;
    }
}
