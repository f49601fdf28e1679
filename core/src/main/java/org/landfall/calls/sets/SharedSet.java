package org.landfall.calls.sets;

import java.util.Arrays;
import java.util.List;
import org.landfall.support.Sorted;

/** The possible targets of one or more indirect transfers. Sets compare by identity. */
public final class SharedSet {
    private final String method;
    private final List<Group> groups;
    private final boolean callable;
    private volatile int size = -1;

    public SharedSet(String method, List<Group> groups, boolean callable) {
        this.method = method;
        this.groups = groups;
        this.callable = callable;
    }

    /** The name of the inference that gave the set. */
    public String method() {
        return method;
    }

    public List<Group> groups() {
        return groups;
    }

    /** Whether the members are functions, in which case a pointer from another file may add to them. */
    public boolean callable() {
        return callable;
    }

    public boolean contains(long address) {
        for (Group group : groups) {
            if (Sorted.contains(group.members(), address)) {
                return true;
            }
        }
        return false;
    }

    /** How many members there are. */
    public int size() {
        if (size < 0) {
            size = members().length;
        }
        return size;
    }

    /** All members, sorted. The array is built on each call. */
    public long[] members() {
        return Sorted.of(groups.stream()
                .flatMapToLong(group -> Arrays.stream(group.members()))
                .toArray());
    }
}
