package org.landfall.calls.types;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Demangler;
import org.landfall.dwarf.DataType;
import org.landfall.image.Image;
import org.landfall.rtti.Ancestry;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.Type;
import org.landfall.rtti.Types;
import org.landfall.rtti.Vtables.Vtable;

/** Ties the classes of the debug information to the vtables of the file, by the names in their type descriptors. */
final class ClassNames {
    /** The classes of the C++ library that have a vtable. Clang leaves out the definitions of containers too. */
    private static final Pattern STANDARD_DYNAMIC = Pattern.compile("basic_(ios|\\w*stream|\\w*buf)|ios_base"
            + "|(nested_)?exception|failure|\\w+_error|bad_\\w+|invalid_argument|out_of_range|type_info|error_category"
            + "|\\w+_resource|facet|(ctype|codecvt|numpunct|moneypunct|collate|messages)(_byname)?"
            + "|(num|money|time)_(get|put)(_byname)?|_State|_Result_base|__shared_(weak_)?count");

    /** The vtables of a class and of its subclasses, by its qualified name, and by its name alone. */
    private final Map<String, List<Vtable>> byFullName = new HashMap<>();

    private final Map<String, List<Vtable>> byPlainName = new HashMap<>();

    /** Vtables with a base whose own bases only another file knows. */
    private final List<Vtable> withStandardBase = new ArrayList<>();

    private final List<Vtable> withForeignBase = new ArrayList<>();

    ClassNames(Image image, List<Vtable> vtables) {
        Descriptors descriptors = new Descriptors(image, new Types());
        Map<Type, String> names = new HashMap<>();
        for (Vtable vtable : vtables) {
            for (Type type : new Ancestry(descriptors.at(vtable.descriptor())).types()) {
                String name = names.computeIfAbsent(type, key -> Demangler.demangleType(key.name()));
                byFullName.computeIfAbsent(name, key -> new ArrayList<>()).add(vtable);
                byPlainName
                        .computeIfAbsent(plain(name), key -> new ArrayList<>())
                        .add(vtable);
                if (!(type.shape() instanceof Type.ClassType)) {
                    (name.startsWith("std::") ? withStandardBase : withForeignBase).add(vtable);
                }
            }
        }
    }

    /** The last part of a qualified name, without template arguments and ABI tags. */
    private static String plain(String qualified) {
        StringBuilder name = new StringBuilder();
        int depth = 0;
        for (int index = 0; index < qualified.length(); index++) {
            char next = qualified.charAt(index);
            if ("<([".indexOf(next) >= 0) {
                depth++;
            } else if (">)]".indexOf(next) >= 0) {
                depth--;
            } else if (depth == 0 && next == ':') {
                name.setLength(0);
            } else if (depth == 0) {
                name.append(next);
            }
        }
        return name.toString();
    }

    /** Whether a class that no unit defines is known to have a vtable. Compilers omit those of the C++ library. */
    boolean isDynamic(DataType incomplete) {
        return (incomplete.isStandard()
                        && STANDARD_DYNAMIC.matcher(incomplete.plainName()).matches())
                || !incomplete.virtualMethods().isEmpty()
                || byPlainName.containsKey(incomplete.plainName());
    }

    /** The vtables that an object of the class can point to; null if no descriptor in the file names the class. */
    @Nullable
    List<Vtable> vtablesOf(DataType type) {
        String method = Demangler.withoutParameters(type.someMethodSymbol());
        List<Vtable> named = byFullName.get(method.substring(0, Math.max(0, method.lastIndexOf("::"))));
        named = named != null ? named : byPlainName.get(type.plainName());
        if (named == null && !type.isStandard()) {
            return null;
        }
        List<Vtable> all = new ArrayList<>(withForeignBase);
        if (named != null) {
            all.addAll(named);
        }
        if (type.isStandard()) {
            all.addAll(withStandardBase);
        }
        return all;
    }
}
