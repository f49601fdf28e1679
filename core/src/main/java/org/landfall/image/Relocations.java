package org.landfall.image;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** What the loader writes into an image, by address. */
public final class Relocations {
    private final List<Relocation> all;
    private final Long2ObjectOpenHashMap<Relocation> byAddress;
    private final LongPredicate mayHoldPointer;

    /** Code and constants lie below this, and reading them need not miss in a large table. */
    private final long lowest;

    /** The objects that the loader copies from a library. */
    final Ranges copies;

    public Relocations(List<Relocation> all, Imports imports, LongPredicate mayHoldPointer) {
        this.all = all;
        this.mayHoldPointer = mayHoldPointer;
        byAddress = new Long2ObjectOpenHashMap<>(all.size());
        lowest = all.stream().mapToLong(Relocation::address).min().orElse(Long.MAX_VALUE);
        List<Range> copied = new ArrayList<>();
        for (Relocation relocation : all) {
            byAddress.put(relocation.address(), relocation);
            Symbol source = relocation.kind() == Relocation.Kind.COPY ? imports.at(relocation.value()) : null;
            if (source != null) {
                copied.add(new Range(relocation.address(), relocation.address() + Math.max(1, source.size())));
            }
        }
        copies = new Ranges(copied);
    }

    public List<Relocation> all() {
        return all;
    }

    @Nullable
    Relocation at(long address) {
        return address < lowest ? null : byAddress.get(address);
    }

    /** False if the linker's records prove that the word at {@code cell} only looks like an address. */
    public boolean mayHoldPointer(long cell) {
        return mayHoldPointer.test(cell) || at(cell) != null;
    }
}
