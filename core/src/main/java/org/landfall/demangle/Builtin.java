package org.landfall.demangle;

import org.jspecify.annotations.Nullable;

/** A {@code <builtin-type>} with a fixed code. None of them is a substitution candidate. */
enum Builtin implements Node.Leaf {
    VOID("v", "void"),
    WCHAR("w", "wchar_t"),
    BOOL("b", "bool"),
    CHAR("c", "char"),
    SIGNED_CHAR("a", "signed char"),
    UNSIGNED_CHAR("h", "unsigned char"),
    SHORT("s", "short"),
    UNSIGNED_SHORT("t", "unsigned short"),
    INT("i", "int"),
    UNSIGNED_INT("j", "unsigned int"),
    LONG("l", "long"),
    UNSIGNED_LONG("m", "unsigned long"),
    LONG_LONG("x", "long long"),
    UNSIGNED_LONG_LONG("y", "unsigned long long"),
    INT128("n", "__int128"),
    UNSIGNED_INT128("o", "unsigned __int128"),
    FLOAT("f", "float"),
    DOUBLE("d", "double"),
    LONG_DOUBLE("e", "long double"),
    FLOAT128("g", "__float128"),
    ELLIPSIS("z", "..."),
    DECIMAL32("Df", "decimal32"),
    DECIMAL64("Dd", "decimal64"),
    DECIMAL128("De", "decimal128"),
    HALF("Dh", "half"),
    CHAR8("Du", "char8_t"),
    CHAR16("Ds", "char16_t"),
    CHAR32("Di", "char32_t"),
    AUTO("Da", "auto"),
    DECLTYPE_AUTO("Dc", "decltype(auto)"),
    NULLPTR("Dn", "decltype(nullptr)");

    private static final int LETTERS = 26;
    private static final @Nullable Builtin[] BY_CODE = new Builtin[2 * LETTERS];

    static {
        for (Builtin type : values()) {
            int row = type.code.length() - 1;
            BY_CODE[row * LETTERS + type.code.charAt(row) - 'a'] = type;
        }
    }

    private final String code;
    private final String text;

    Builtin(String code, String text) {
        this.code = code;
        this.text = text;
    }

    /** The type whose code is a prefix of these two characters. */
    static @Nullable Builtin of(char first, char second) {
        if (Cursor.isLower(first)) {
            return BY_CODE[first - 'a'];
        }
        return first == 'D' && Cursor.isLower(second) ? BY_CODE[LETTERS + second - 'a'] : null;
    }

    int codeLength() {
        return code.length();
    }

    @Override
    public String text() {
        return text;
    }

    /** The suffix of an integer literal of this type, or null if such a literal needs a cast. */
    @Nullable
    String literalSuffix() {
        return switch (this) {
            case INT -> "";
            case UNSIGNED_INT -> "u";
            case LONG -> "l";
            case UNSIGNED_LONG -> "ul";
            case LONG_LONG -> "ll";
            case UNSIGNED_LONG_LONG -> "ull";
            default -> null;
        };
    }

    boolean isBinaryFloat() {
        return switch (this) {
            case HALF, FLOAT, DOUBLE, LONG_DOUBLE, FLOAT128 -> true;
            default -> false;
        };
    }
}
