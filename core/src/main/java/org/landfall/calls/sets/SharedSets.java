package org.landfall.calls.sets;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes one object of groups and sets of functions that have the same members. Thread-safe. */
public final class SharedSets {
    /** The slot counts, since it also bounds what the call can reach in other files. */
    private record Content(String method, long slot, List<Group> groups) {}

    private final Map<LongList, Group> groups = new HashMap<>();
    private final Map<Content, SharedSet> sets = new HashMap<>();

    public synchronized Group group(long[] sorted) {
        return groups.computeIfAbsent(LongArrayList.wrap(sorted), key -> new Group(sorted));
    }

    public synchronized SharedSet set(String method, long slot, List<Group> parts) {
        List<Group> filled = parts.stream()
                .filter(group -> group.members().length > 0)
                .distinct()
                .toList();
        return sets.computeIfAbsent(new Content(method, slot, filled), key -> new SharedSet(method, filled, true));
    }
}
