package org.landfall.calls.points;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.sets.Callee;

/** What tracing has brought to one call. */
public final class SiteTrace {
    /** What its target can be; for a call of a library function, what that is given to call. */
    public final Set<Callee> functions = new TreeSet<>();
    /** Its functions for each call that has a copy of the facts to itself, by the address of that call. */
    public final Map<Long, Set<Callee>> byCaller = new HashMap<>();
    /** The vtables that the target is loaded from. */
    public final Set<VirtualTable> tables = new LinkedHashSet<>();
    /** Whether the target is also loaded from memory that is no vtable, and a function was found there. */
    public boolean readsOtherTables;
    /** Whether values may arrive that tracing has lost sight of. */
    public boolean open;
}
