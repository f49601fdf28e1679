package org.landfall;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.SharedSet;
import org.landfall.image.Imports;
import org.landfall.image.Symbol;
import org.landfall.support.Sorted;

/** The targets that several indirect transfers share. Sets that are equal were found in the same way. */
public final class TargetSet {
    final SharedSet shared;
    private final Imports imports;

    /** What this site alone can reach besides, such as the labels of a computed goto. */
    private final long[] extra;

    TargetSet(Block block, SharedSet shared) {
        this.shared = shared;
        imports = block.function.program().image().imports();
        LongStream.Builder own = LongStream.builder();
        for (Edge edge : block.edges()) {
            boolean isTarget = edge.kind() != Edge.Kind.FALLTHROUGH && edge.kind() != Edge.Kind.UNWIND;
            edge.target().stream()
                    .filter(target -> isTarget && !shared.contains(target))
                    .forEach(own);
        }
        extra = Sorted.of(own.build().toArray());
    }

    /** The set as it is, without what one site adds. */
    TargetSet(SharedSet shared, Imports imports) {
        this.shared = shared;
        this.imports = imports;
        extra = new long[0];
    }

    /** The name of the inference that gave the set, such as {@code signature}. */
    public String method() {
        return shared.method();
    }

    /** How many addresses and imports there are. */
    public int size() {
        return shared.size() + extra.length;
    }

    /** The targets in the file, sorted. */
    public long[] addresses() {
        return Arrays.stream(Sorted.union(shared.members(), extra))
                .filter(target -> !imports.contains(target))
                .toArray();
    }

    /** The mangled symbols of the targets that are imports, sorted. */
    public List<String> imports() {
        return Arrays.stream(shared.members())
                .mapToObj(imports::at)
                .filter(Objects::nonNull)
                .map(Symbol::name)
                .sorted()
                .toList();
    }

    /** Whether a pointer that comes from another file can also lead to a function of that file. */
    public boolean mayLeaveFile() {
        return shared.callable();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TargetSet set && shared == set.shared && Arrays.equals(extra, set.extra);
    }

    @Override
    public int hashCode() {
        return 31 * shared.hashCode() + Arrays.hashCode(extra);
    }
}
