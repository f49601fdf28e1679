package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import org.landfall.elf.Sorted;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Role;

/** What exploring one function needs to know about the others. It changes only between rounds. */
final class Knowledge {
    final Code code;
    final Entries entries;
    final PartRules parts;
    final IfuncResolvers ifuncs;
    final LongSet neverReturn = new LongOpenHashSet();

    /** Code addresses that a table of functions seemed to hold, and that turned out to start none. */
    final LongSet labels = new LongOpenHashSet();

    /** The sorted code addresses and imports that code or data holds. */
    long[] taken;

    /** Those among them that an instruction computes or loads from the global offset table. */
    long[] takenByCode;

    Knowledge(Code code, Entries entries) {
        this.code = code;
        this.entries = entries;
        parts = new PartRules(code, entries);
        ifuncs = new IfuncResolvers();
        taken = code.survey().taken;
        takenByCode = code.survey().takenByCode;
    }

    /** Takes addresses of code, of imports and of data alike. */
    void addTakenByCode(long[] addresses) {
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
    boolean returns(long callee) {
        Behaviour behaviour = code.behaviours().at(callee);
        if (behaviour != null && (behaviour.role() != Role.NONE || !code.image().isCode(callee))) {
            return behaviour.returns();
        }
        return !neverReturn.contains(callee);
    }
}
