package org.landfall.runtime;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Demangler;

/** Turns a type as a person writes it into its mangled name. Templates must be written mangled. */
final class TypeSpelling {
    private static final Pattern MANGLED = Pattern.compile("(PK?)?(N?St|N)?\\d.*");
    private static final Pattern COMPONENT = Pattern.compile("([A-Za-z_]\\w*)(?:\\[abi:(\\w+)])?");
    private static final Pattern CONST = Pattern.compile("^const | const$");
    private static final Map<String, String> FUNDAMENTAL = Map.ofEntries(
            Map.entry("void", "v"),
            Map.entry("bool", "b"),
            Map.entry("char", "c"),
            Map.entry("signed char", "a"),
            Map.entry("unsigned char", "h"),
            Map.entry("wchar_t", "w"),
            Map.entry("short", "s"),
            Map.entry("unsigned short", "t"),
            Map.entry("int", "i"),
            Map.entry("unsigned", "j"),
            Map.entry("unsigned int", "j"),
            Map.entry("long", "l"),
            Map.entry("unsigned long", "m"),
            Map.entry("long long", "x"),
            Map.entry("unsigned long long", "y"),
            Map.entry("float", "f"),
            Map.entry("double", "d"),
            Map.entry("long double", "e"),
            Map.entry("std::nullptr_t", "Dn"));

    private TypeSpelling() {}

    /** Null if {@code text} is not a type in one of the forms that are understood. */
    static @Nullable String mangle(String text) {
        String mangled = text.startsWith("_ZTI") ? text.substring("_ZTI".length()) : text;
        if (text.startsWith("_ZTI") || MANGLED.matcher(text).matches()) {
            return Demangler.demangleType(mangled).equals(mangled) ? null : mangled;
        }
        boolean isPointer = text.endsWith("*");
        String qualified = isPointer || text.endsWith("&")
                ? text.substring(0, text.length() - 1).strip()
                : text;
        String plain = CONST.matcher(qualified).replaceAll("");
        String name = FUNDAMENTAL.containsKey(plain) ? FUNDAMENTAL.get(plain) : className(plain);
        if (name == null || !isPointer) {
            return name;
        }
        return (plain.equals(qualified) ? "P" : "PK") + name;
    }

    private static @Nullable String className(String text) {
        List<String> components = List.of(text.replaceFirst("^::", "").split("::", -1));
        boolean standard = components.size() > 1 && components.get(0).equals("std");
        List<String> named = components.subList(standard ? 1 : 0, components.size());
        StringBuilder mangled = new StringBuilder(standard ? "St" : "");
        for (String component : named) {
            Matcher parts = COMPONENT.matcher(component);
            if (!parts.matches()) {
                return null;
            }
            mangled.append(counted(parts.group(1))).append(parts.group(2) == null ? "" : "B" + counted(parts.group(2)));
        }
        return named.size() > 1 ? "N" + mangled + "E" : mangled.toString();
    }

    private static String counted(String identifier) {
        return identifier.length() + identifier;
    }
}
