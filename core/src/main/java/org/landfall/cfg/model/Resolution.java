package org.landfall.cfg.model;

import java.util.Arrays;
import java.util.OptionalLong;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.model.Indirect.Extent;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.support.Sorted;

/**
 * The resolution of one indirect transfer: the addresses that it is known to reach, and what else it may.
 *
 * @param labels sorted addresses in the function's own code
 * @param callees sorted addresses of functions, stubs and imports
 */
public record Resolution(
        Status status, String method, Extent extent, Rest rest, long slot, long[] labels, long[] callees) {
    public static final long[] NO_ADDRESSES = new long[0];
    public static final Resolution PENDING = of(Status.UNRESOLVED, Indirect.COMPUTED, Rest.POINTER);

    public static Resolution of(Status status, String method, Rest rest) {
        return new Resolution(status, method, Extent.NONE, rest, 0, NO_ADDRESSES, NO_ADDRESSES);
    }

    public static Resolution virtual(long slot) {
        return new Resolution(
                Status.BOUNDED, "vtable-slot", Extent.NONE, Rest.VIRTUAL, slot, NO_ADDRESSES, NO_ADDRESSES);
    }

    public static Resolution pointer() {
        return of(Status.BOUNDED, "address-taken", Rest.POINTER);
    }

    public static Resolution toCases(Extent extent, long[] cases) {
        return new Resolution(Status.EXACT, Indirect.JUMP_TABLE, extent, Rest.NONE, 0, cases, NO_ADDRESSES);
    }

    public static Resolution toLabels(Status status, String method, long[] labels) {
        return of(status, method, Rest.NONE).withLabels(labels);
    }

    public static Resolution toCallees(Status status, String method, long[] callees) {
        return new Resolution(status, method, Extent.NONE, Rest.NONE, 0, NO_ADDRESSES, callees);
    }

    public Resolution withLabels(long[] more) {
        return new Resolution(status, method, extent, rest, slot, Sorted.union(labels, more), callees);
    }

    /** The resolution of a transfer that is this on some paths and {@code other} on the rest. */
    public Resolution or(Resolution other) {
        boolean otherLeads = other.status.compareTo(status) > 0 || (other.status == status && rest == Rest.NONE);
        Resolution leader =
                otherLeads && !(other.status == status && method.equals(Indirect.JUMP_TABLE)) ? other : this;
        Resolution open = rest == Rest.NONE ? other : this;
        boolean agree = rest == Rest.NONE || other.rest == Rest.NONE || (rest == other.rest && slot == other.slot);
        if (!agree) {
            open = pointer();
            leader = leader.status == Status.BOUNDED ? open : leader;
        }
        Extent worse = other.extent.compareTo(extent) > 0 ? other.extent : extent;
        long[] allLabels = Sorted.union(labels, other.labels);
        return new Resolution(
                leader.status,
                leader.method,
                worse,
                open.rest,
                open.slot,
                allLabels,
                Sorted.union(callees, other.callees));
    }

    /** The description of a transfer that {@code through} does, if that is a thunk or a stub. */
    public Indirect describe(Trampoline through) {
        if (through instanceof Trampoline.ThroughTable stub) {
            return describe(stub.register(), OptionalLong.of(stub.offset()));
        } else if (through instanceof Trampoline.Ifunc stub) {
            return describe(-1, OptionalLong.of(stub.slot()));
        }
        return describe(
                through instanceof Trampoline.ThroughRegister thunk ? thunk.register() : -1, OptionalLong.empty());
    }

    public Indirect describe(int register, OptionalLong load) {
        return new Indirect(status, method, extent, rest, slot, register, load);
    }

    /** Whether this gives its block the same edges as {@link #PENDING} does. */
    public boolean addsNothing() {
        return labels.length == 0 && callees.length == 0 && status == Status.BOUNDED && rest != Rest.NONE;
    }

    public boolean sameAs(Resolution other) {
        return describe(Trampoline.NONE).equals(other.describe(Trampoline.NONE))
                && Arrays.equals(labels, other.labels)
                && Arrays.equals(callees, other.callees);
    }
}
