package org.landfall.exceptions.findings;

import java.util.IdentityHashMap;
import org.landfall.exceptions.TypeSet;

/** The types that have been seen at each frame or site. */
final class Marks<K> {
    private final IdentityHashMap<K, TypeSet> seen = new IdentityHashMap<>();

    /** Marks {@code types}, and returns those that are new. */
    TypeSet add(K key, TypeSet types) {
        TypeSet known = types.isEmpty() ? types : seen.getOrDefault(key, TypeSet.EMPTY);
        if (known.containsAll(types)) {
            return TypeSet.EMPTY;
        }
        seen.put(key, known.union(types));
        return types.without(known);
    }
}
