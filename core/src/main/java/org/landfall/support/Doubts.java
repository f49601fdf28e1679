package org.landfall.support;

import java.util.EnumSet;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** The doubts that arise while one image is read and analysed, by the code that they touch. Thread-safe. */
public final class Doubts {
    private final NavigableMap<Long, Set<Doubt>> byAddress = new TreeMap<>();
    private final Set<Doubt> everywhere = EnumSet.noneOf(Doubt.class);
    private boolean losesFrames;

    /** Touches the function that {@code address} is in. */
    public synchronized void add(Doubt doubt, long address) {
        byAddress.computeIfAbsent(address, key -> EnumSet.noneOf(Doubt.class)).add(doubt);
    }

    public synchronized void addEverywhere(Doubt doubt) {
        everywhere.add(doubt);
    }

    /** Call frames were lost for code that is not known, so this touches all code that has none. */
    public synchronized void addLostFrames() {
        losesFrames = true;
    }

    public synchronized boolean isEmpty() {
        return byAddress.isEmpty() && everywhere.isEmpty() && !losesFrames;
    }

    /** Adds to {@code found} the doubts about a stretch of code. */
    public synchronized void collect(Range code, boolean hasCallFrame, Set<Doubt> found) {
        found.addAll(everywhere);
        if (code.start() < code.end()) {
            byAddress.subMap(code.start(), code.end()).values().forEach(found::addAll);
        }
        if (losesFrames && !hasCallFrame) {
            found.add(Doubt.DAMAGED_CALL_FRAME);
        }
    }
}
