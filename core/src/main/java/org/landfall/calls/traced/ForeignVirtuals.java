package org.landfall.calls.traced;

import java.util.HashSet;
import java.util.Set;
import java.util.function.LongPredicate;
import org.landfall.calls.points.TracedFile;
import org.landfall.demangle.Demangler;
import org.landfall.image.Symbol;
import org.landfall.support.Sorted;

/** Finds the exports that a vtable of another file may hold, although no vtable of this one does. */
final class ForeignVirtuals {
    private ForeignVirtuals() {}

    /** The methods of classes that the file shares with others: it imports one of their members, or their vtable. */
    static long[] in(TracedFile file, LongPredicate isCompared) {
        Set<String> shared = new HashSet<>();
        file.image().imports().symbols().forEach(symbol -> shared.add(classOf(symbol.name())));
        file.image().symbols().all().stream()
                .filter(symbol -> !symbol.isCode() && file.image().importAt(symbol.address()) != null)
                .forEach(copy -> shared.add(classOf(copy.name())));
        shared.remove("");
        return Sorted.of(file.image().symbols().all().stream()
                .filter(symbol -> symbol.exported()
                        && symbol.isCode()
                        && file.taken.isPlain(symbol.address())
                        && file.tables.holding(symbol.address()).isEmpty())
                .filter(method -> method.name().startsWith("_ZT")
                        || isCompared.test(method.address())
                        || shared.contains(classOf(method.name())))
                .mapToLong(Symbol::address)
                .toArray());
    }

    /** The class of a member, a vtable or a descriptor, without template arguments; empty for any other symbol. */
    private static String classOf(String symbol) {
        if (symbol.startsWith("_ZTV") || symbol.startsWith("_ZTI")) {
            return withoutArguments(Demangler.demangleType(symbol.substring("_ZTV".length())));
        }
        String name = symbol.startsWith("_ZN") ? withoutArguments(Demangler.withoutParameters(symbol)) : "";
        return name.substring(0, Math.max(0, name.lastIndexOf("::")));
    }

    private static String withoutArguments(String name) {
        StringBuilder outline = new StringBuilder();
        int depth = 0;
        for (int index = 0; index < name.length(); index++) {
            char next = name.charAt(index);
            depth += next == '<' ? 1 : 0;
            if (depth == 0) {
                outline.append(next);
            }
            depth -= next == '>' && depth > 0 ? 1 : 0;
        }
        return outline.toString();
    }
}
