package org.landfall.exceptions.findings;

import java.util.Arrays;
import org.landfall.exceptions.abi.TypeSet;

/** The types that have been seen at each frame or site, by its id. */
final class Marks {
    private TypeSet[] seen = new TypeSet[0];

    /** Marks {@code types}, and returns those that are new. */
    TypeSet add(int id, TypeSet types) {
        if (id >= seen.length) {
            int used = seen.length;
            seen = Arrays.copyOf(seen, 2 * id + 1);
            Arrays.fill(seen, used, seen.length, TypeSet.EMPTY);
        }
        if (seen[id].containsAll(types)) {
            return TypeSet.EMPTY;
        }
        TypeSet fresh = types.without(seen[id]);
        seen[id] = seen[id].union(types);
        return fresh;
    }
}
