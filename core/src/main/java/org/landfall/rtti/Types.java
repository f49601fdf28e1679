package org.landfall.rtti;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.runtime.DataFile;
import org.landfall.runtime.FunctionModel;

/** The types of one analysis. Not thread-safe: types are added from one thread, so that ids are stable. */
public final class Types {
    private static final Map<String, String> STANDARD_BASES = standardBases();
    private static final String NO_BASE = "-";
    private static final String ONE_LETTER_TYPES = "vwbcahstijlmxynofdeg";
    private static final Set<String> LONGER_FUNDAMENTAL_TYPES =
            Set.of("Dn", "Di", "Ds", "Du", "Dd", "De", "Df", "DF16_");
    private static final int MAX_POINTER_DEPTH = 16;

    private final List<Type> byId = new ArrayList<>();
    private final Map<String, Type> byKey = new HashMap<>();
    private final Type unknown = intern(FunctionModel.ANY_TYPE, FunctionModel.ANY_TYPE);

    private static Map<String, String> standardBases() {
        Map<String, String> bases = new HashMap<>();
        for (List<String> words : DataFile.entries(Types.class, "standard-types.txt")) {
            words.subList(2, words.size()).forEach(derived -> bases.put(derived, words.get(0)));
        }
        return bases;
    }

    public Type unknown() {
        return unknown;
    }

    public int count() {
        return byId.size();
    }

    public Type byId(int id) {
        return byId.get(id);
    }

    /** The type with this mangled name. Until a descriptor is read, its shape is what the name alone tells. */
    public Type named(String name) {
        return named(name, 0);
    }

    private Type named(String name, int depth) {
        Type known = byKey.get(name);
        if (known != null) {
            return known;
        }
        Type type = intern(name, name);
        String base = STANDARD_BASES.get(name);
        if (base != null) {
            List<Type.Base> bases = base.equals(NO_BASE) ? List.of() : List.of(new Type.Base(named(base)));
            type.define(new Type.ClassType(bases));
        } else if (isFundamental(name) || name.startsWith("F") || name.startsWith("A")) {
            type.define(new Type.Simple(name.startsWith("F")));
        } else if (name.startsWith("P") && depth < MAX_POINTER_DEPTH) {
            type.define(pointer(name, depth));
        }
        return type;
    }

    /** Makes {@code name} a class with these public bases. */
    public void declare(String name, List<String> bases) {
        named(name)
                .define(new Type.ClassType(
                        bases.stream().map(base -> new Type.Base(named(base))).toList()));
    }

    private static boolean isFundamental(String name) {
        return (name.length() == 1 && ONE_LETTER_TYPES.contains(name)) || LONGER_FUNDAMENTAL_TYPES.contains(name);
    }

    /** Qualifiers are mangled in the order restrict, volatile, const, which are bits 2, 1 and 0 of the flags. */
    private Type.Shape pointer(String name, int depth) {
        int qualifiers = 0;
        int position = 1;
        for (int bit = 2; bit >= 0; bit--) {
            if (position < name.length() && name.charAt(position) == "KVr".charAt(bit)) {
                qualifiers |= 1 << bit;
                position++;
            }
        }
        return new Type.Pointer(qualifiers, named(name.substring(position), depth + 1));
    }

    /** The type of a descriptor. The first of each name is also the one that imports and declarations mean. */
    Type described(String name, Type.Identity identity) {
        Type first = identity.isInternal() ? null : named(name);
        boolean isFirst = first != null
                && (first.identity == null || first.identity.descriptor().equals(identity.descriptor()));
        Type type = first != null && isFirst ? first : intern(identity.descriptor() + " " + name, name);
        type.identity = type.identity == null ? identity : type.identity;
        return type;
    }

    /** Whether the name alone says what the type is. */
    static boolean isBuiltIn(String name) {
        return STANDARD_BASES.containsKey(name) || isFundamental(name);
    }

    static Set<String> standardNames() {
        return STANDARD_BASES.keySet();
    }

    private Type intern(String key, String name) {
        Type type = byKey.get(key);
        if (type == null) {
            type = new Type(byId.size(), name);
            byId.add(type);
            byKey.put(key, type);
        }
        return type;
    }
}
