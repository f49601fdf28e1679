package org.landfall.runtime;

import java.util.ArrayList;
import java.util.List;

/**
 * The rules by which glibc names the variants of a function: for large files, a 64-bit {@code time_t}, fortification,
 * streams without locks, newer standards and other forms of {@code long double}. A variant behaves as its origin does.
 */
final class NameVariants {
    private static final List<String> PREFIXES = List.of("__nldbl_", "__isoc99_", "__isoc23_", "__xpg_", "_IO_", "__");
    private static final List<String> SUFFIXES = List.of("ieee128", "_chk", "_time64", "_unlocked", "_2", "64");

    private NameVariants() {}

    /** The name itself, then what is left as each mark of a variant is taken off. */
    static List<String> originsOf(String name) {
        List<String> names = new ArrayList<>(2);
        String rest = name;
        do {
            names.add(rest);
            rest = FunctionModels.isMangled(name) ? rest : withoutOneMark(rest);
        } while (!names.contains(rest));
        return names;
    }

    private static String withoutOneMark(String name) {
        for (String prefix : PREFIXES) {
            if (name.startsWith(prefix)) {
                return name.substring(prefix.length());
            }
        }
        for (String suffix : SUFFIXES) {
            if (name.endsWith(suffix)) {
                return name.substring(0, name.length() - suffix.length());
            }
        }
        // As in readdir64_r and preadv64v2.
        return name.replace("64_", "_").replace("64v", "");
    }
}
