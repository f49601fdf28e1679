package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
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

    void addTakenByCode(long[] addresses) {
        if (addresses.length > 0) {
            taken = Sorted.union(taken, addresses);
            takenByCode = Sorted.union(takenByCode, addresses);
        }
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
