package org.landfall.support;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.EnumMap;
import java.util.Map;

/** Where each {@link Limit} was reached. A place counts once, so the counts do not depend on threads or caches. */
public final class LimitHits {
    private final Map<Limit, LongSet> places = new EnumMap<>(Limit.class);

    /** Counts {@code place}: the address of a function or an instruction, or another number for the subject. */
    public synchronized void add(Limit limit, long place) {
        places.computeIfAbsent(limit, key -> new LongOpenHashSet()).add(place);
    }

    /** Whether {@code amount} is past the limit, which then counts as reached. */
    public boolean exceeds(Limit limit, long amount, long place) {
        if (amount > limit.value) {
            add(limit, place);
        }
        return amount > limit.value;
    }

    public synchronized int count(Limit limit) {
        return places.getOrDefault(limit, LongSet.of()).size();
    }
}
