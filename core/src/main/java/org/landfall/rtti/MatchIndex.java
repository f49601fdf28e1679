package org.landfall.rtti;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the thrown types that a handler may take, without trying every one. */
public final class MatchIndex {
    private final List<Type> all;
    private final Map<String, List<Type>> byAncestor = new HashMap<>();

    /** Those whose bases do not say everything: pointers, and types that are not known in full. */
    private final List<Type> irregular = new ArrayList<>();

    public MatchIndex(List<Type> thrown) {
        all = thrown;
        for (Type type : thrown) {
            Ancestry ancestry = new Ancestry(type);
            boolean plain = type.shape() instanceof Type.ClassType && ancestry.isComplete();
            if (plain && !type.name().equals(LibstdcxxMatching.STREAM_FAILURE)) {
                ancestry.types()
                        .forEach(each -> byAncestor
                                .computeIfAbsent(each.name(), key -> new ArrayList<>())
                                .add(type));
            } else {
                irregular.add(type);
            }
        }
    }

    /** Every thrown type for which {@link Matching#catches} can say anything but no. */
    public List<Type> candidates(Type handler) {
        if (handler.isUnknown()) {
            return all;
        }
        List<Type> candidates = new ArrayList<>(irregular);
        candidates.addAll(byAncestor.getOrDefault(handler.name(), List.of()));
        return candidates;
    }
}
