package org.landfall.cfg.model;

import java.util.Arrays;
import java.util.OptionalLong;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.support.Sorted;

/** The answer for one indirect transfer: the addresses that it is known to reach, and what else it may. */
public final class Resolution {
    public static final long[] NO_ADDRESSES = new long[0];
    public static final Resolution PENDING = of(Status.UNRESOLVED, Indirect.COMPUTED, Rest.POINTER);

    public final Status status;
    public final String method;
    public final Rest rest;
    public final long slot;

    /** Sorted addresses in the function's own code. */
    public final long[] labels;

    /** Sorted addresses of functions, stubs and imports. */
    public final long[] callees;

    private Resolution(Status status, String method, Rest rest, long slot, long[] labels, long[] callees) {
        this.status = status;
        this.method = method;
        this.rest = rest;
        this.slot = slot;
        this.labels = labels;
        this.callees = callees;
    }

    public static Resolution of(Status status, String method, Rest rest) {
        return new Resolution(status, method, rest, 0, NO_ADDRESSES, NO_ADDRESSES);
    }

    public static Resolution virtual(long slot) {
        return new Resolution(Status.BOUNDED, "vtable-slot", Rest.VIRTUAL, slot, NO_ADDRESSES, NO_ADDRESSES);
    }

    public static Resolution pointer() {
        return of(Status.BOUNDED, "address-taken", Rest.POINTER);
    }

    public static Resolution toLabels(Status status, String method, long[] labels) {
        return new Resolution(status, method, Rest.NONE, 0, labels, NO_ADDRESSES);
    }

    public static Resolution toCallees(Status status, String method, long[] callees) {
        return new Resolution(status, method, Rest.NONE, 0, NO_ADDRESSES, callees);
    }

    public Resolution withLabels(long[] more) {
        return new Resolution(status, method, rest, slot, Sorted.union(labels, more), callees);
    }

    /** The answer for a transfer that is this on some paths and {@code other} on the rest. */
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
        return new Resolution(
                leader.status,
                leader.method,
                open.rest,
                open.slot,
                Sorted.union(labels, other.labels),
                Sorted.union(callees, other.callees));
    }

    /** @param through the thunk or stub that does the transfer, if one does */
    public Indirect describe(Trampoline through) {
        if (through instanceof Trampoline.ThroughTable stub) {
            return new Indirect(status, method, rest, slot, stub.register(), OptionalLong.of(stub.offset()));
        }
        int register = through instanceof Trampoline.ThroughRegister thunk ? thunk.register() : -1;
        return new Indirect(status, method, rest, slot, register, OptionalLong.empty());
    }

    /** Whether the answer gives its block the edges that a question not yet asked does. */
    public boolean addsNothing() {
        return labels.length == 0 && callees.length == 0 && status == Status.BOUNDED && rest != Rest.NONE;
    }

    public boolean sameAs(Resolution other) {
        return status == other.status
                && method.equals(other.method)
                && rest == other.rest
                && slot == other.slot
                && Arrays.equals(labels, other.labels)
                && Arrays.equals(callees, other.callees);
    }
}
