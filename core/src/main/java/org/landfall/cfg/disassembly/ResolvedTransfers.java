package org.landfall.cfg.disassembly;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import org.landfall.cfg.model.Resolution;

/** The results of the value analysis for one function's indirect transfers and calls, by instruction address. */
public final class ResolvedTransfers {
    /** A jump table that was read from the blocks in {@code code} alone, while {@code fragments} were known. */
    public record Local(long[] code, int fragments, Resolution answer) {}

    /** By site. A later round reuses an entry if it finds the same blocks and fragments. */
    public final Long2ObjectOpenHashMap<Local> local = new Long2ObjectOpenHashMap<>(0);

    public final Long2ObjectOpenHashMap<Resolution> transfers = new Long2ObjectOpenHashMap<>(0);

    /** The calls and system calls whose arguments say that they do not return. */
    public final LongSet exits = new LongOpenHashSet(0);

    /** The cost of resolving: blocks that may have been interpreted, plus labels that were found. */
    public long work;

    public Resolution at(long site) {
        return transfers.getOrDefault(site, Resolution.PENDING);
    }
}
