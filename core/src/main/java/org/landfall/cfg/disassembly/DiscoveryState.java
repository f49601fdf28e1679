package org.landfall.cfg.disassembly;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.Entries;
import org.landfall.cfg.model.Resolution;
import org.landfall.support.Sorted;

/**
 * The state that all functions share during discovery: entries, taken addresses and non-returning functions. Workers
 * only read it; it changes between rounds.
 */
public final class DiscoveryState {
    public final Code code;
    public final Entries entries;
    public final PartRules parts;
    public final LongSet neverReturn = new LongOpenHashSet();

    /** Speculative callees that turned out to be blocks of other functions. */
    public final LongSet labels = new LongOpenHashSet();

    /** The results of each IFUNC resolver, cached for one round. */
    public final Map<Long, Resolution> ifuncChoices = new ConcurrentHashMap<>();

    /** The sorted code addresses and imports that code or data holds. */
    public long[] taken;

    /** Those among them that an instruction computes or loads from the global offset table. */
    public long[] takenByCode;

    public DiscoveryState(Code code, Entries entries) {
        this.code = code;
        this.entries = entries;
        parts = new PartRules(code, entries);
        taken = code.survey().taken;
        takenByCode = code.survey().takenByCode;
    }

    /** Takes addresses of code, of imports and of data alike. */
    public void addTakenByCode(long[] addresses) {
        if (addresses.length > 0) {
            long[] targets = Arrays.stream(addresses).filter(this::isTarget).toArray();
            taken = Sorted.union(taken, targets);
            takenByCode = Sorted.union(takenByCode, targets);
            code.survey()
                    .addDataReferences(Arrays.stream(addresses)
                            .filter(each -> !isTarget(each))
                            .toArray());
        }
    }

    private boolean isTarget(long address) {
        return code.image().isCode(address) || code.image().imports().contains(address);
    }

    /** Whether a call of {@code callee} may come back. */
    public boolean returns(long callee) {
        return code.returns(callee, neverReturn);
    }
}
