package org.landfall.calls.traced;

import java.util.Collection;
import java.util.List;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.sets.Callee;

/**
 * The functions that are chosen for a call, before they are held to its bound.
 *
 * @param pools shared lists of candidates, which compare by identity
 * @param isVirtual whether a compiler-made vtable is known to be what the call loads from
 * @param relatives where there is proof: tables, one of whose classes shares an ancestor with that of the object
 */
record Choice(
        Reason reason,
        Collection<Callee> traced,
        List<Collection<Callee>> pools,
        boolean isVirtual,
        List<VirtualTable> relatives) {
    Choice(Reason reason, Collection<Callee> traced, List<Collection<Callee>> pools) {
        this(reason, traced, pools, false, List.of());
    }
}
