package org.landfall.cfg.disassembly;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import org.landfall.cfg.model.Resolution;

/** What the value analysis has said about one function's open questions, by the address of each instruction. */
public final class ResolvedTransfers {
    /** An answer that rests only on {@code code}, the bounds of a few blocks, and on how many fragments were known. */
    public record Local(long[] code, int fragments, Resolution answer) {}

    /** By site. A later round that finds the same blocks there need not ask again. */
    public final Long2ObjectOpenHashMap<Local> local = new Long2ObjectOpenHashMap<>(0);

    public final Long2ObjectOpenHashMap<Resolution> transfers = new Long2ObjectOpenHashMap<>(0);

    /** The calls and system calls whose arguments say that they do not return. */
    public final LongSet exits = new LongOpenHashSet(0);

    /** What the answers cost, in blocks that may have been looked at and labels that were found. */
    public long work;

    public Resolution at(long site) {
        return transfers.getOrDefault(site, Resolution.PENDING);
    }
}
