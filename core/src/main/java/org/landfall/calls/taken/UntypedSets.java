package org.landfall.calls.taken;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongPredicate;
import org.landfall.calls.registers.RegisterNeeds;
import org.landfall.calls.registers.RegisterNeeds.Needs;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.sets.SharedSets;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.support.Limit;
import org.landfall.support.Sorted;

/** The target sets that need no types: address-taken functions, by vtable slot and by the registers that they need. */
public final class UntypedSets {
    /** In place of a slot, for a call that is not through a table. */
    public static final long ANY_SLOT = -1;

    private static final int FUNCTIONS_PER_JOB = 512;

    private record Site(long slot, SiteUse use) {}

    public final TakenFunctions taken;
    public final SharedSets shared;
    private final Long2ObjectMap<Needs> needs;
    private final long[] plainMembers;
    private final Map<Needs, Group> plain;
    private final Map<Needs, Group> onlyVirtual;
    private final Map<Site, SharedSet> bySite = new HashMap<>();

    public UntypedSets(Code code, TakenFunctions taken) {
        this.taken = taken;
        shared = new SharedSets();
        needs = new Long2ObjectOpenHashMap<>();
        plainMembers = taken.plain();
        long[] virtualMembers = taken.onlyVirtual();
        readNeeds(code, Sorted.union(plainMembers, virtualMembers));
        plain = partition(plainMembers);
        onlyVirtual = partition(virtualMembers);
    }

    private UntypedSets(UntypedSets wider, LongPredicate isOnlyVirtual) {
        taken = wider.taken;
        shared = wider.shared;
        needs = wider.needs;
        plainMembers =
                Arrays.stream(wider.plainMembers).filter(isOnlyVirtual.negate()).toArray();
        plain = partition(plainMembers);
        onlyVirtual = partition(Sorted.union(
                taken.onlyVirtual(),
                Arrays.stream(wider.plainMembers).filter(isOnlyVirtual).toArray()));
    }

    /** The same sets, once more functions are known to be held by vtables alone. */
    public UntypedSets withOnlyVirtual(LongPredicate isOnlyVirtual) {
        return new UntypedSets(this, isOnlyVirtual);
    }

    /** Whether something other than a vtable can hold the function. */
    public boolean isPlain(long function) {
        return Sorted.contains(plainMembers, function);
    }

    /** The set of a call that does not load from a vtable. */
    public SharedSet plain(SiteUse use) {
        return shared.set("address-taken", ANY_SLOT, admitted(plain, use));
    }

    private void readNeeds(Code code, long[] functions) {
        List<long[]> jobs = new ArrayList<>();
        for (int first = 0; first < functions.length; first += FUNCTIONS_PER_JOB) {
            jobs.add(Arrays.copyOfRange(functions, first, Math.min(functions.length, first + FUNCTIONS_PER_JOB)));
        }
        List<List<Needs>> results = code.workers().map(jobs, (worker, job) -> {
            RegisterNeeds reader = new RegisterNeeds(code, code.abi().argumentMask(), worker);
            return Arrays.stream(job)
                    .mapToObj(entry -> reader.from(entry, Limit.ARGUMENT_USE.value))
                    .toList();
        });
        for (int index = 0; index < functions.length; index++) {
            needs.put(functions[index], results.get(index / FUNCTIONS_PER_JOB).get(index % FUNCTIONS_PER_JOB));
        }
    }

    private Map<Needs, Group> partition(long[] functions) {
        Map<Needs, LongArrayList> members = new LinkedHashMap<>();
        for (long function : functions) {
            members.computeIfAbsent(needsOf(function), key -> new LongArrayList())
                    .add(function);
        }
        Map<Needs, Group> groups = new LinkedHashMap<>();
        members.forEach((key, list) -> groups.put(key, shared.group(list.toLongArray())));
        return groups;
    }

    public Needs needsOf(long function) {
        return needs.getOrDefault(function, Needs.NONE);
    }

    public synchronized SharedSet of(long slot, SiteUse use) {
        return bySite.computeIfAbsent(new Site(slot, use), key -> {
            List<Group> groups = admitted(plain, use);
            if (slot == ANY_SLOT) {
                groups.addAll(admitted(onlyVirtual, use));
                return shared.set("address-taken", slot, groups);
            }
            groups.add(shared.group(Arrays.stream(taken.inSlot(slot))
                    .filter(function -> !isPlain(function) && use.admits(needsOf(function)))
                    .toArray()));
            return shared.set("vtable-slot", slot, groups);
        });
    }

    private static List<Group> admitted(Map<Needs, Group> partition, SiteUse use) {
        List<Group> groups = new ArrayList<>();
        partition.forEach((key, group) -> {
            if (use.admits(key)) {
                groups.add(group);
            }
        });
        return groups;
    }

    /** The vtable offset that an open transfer calls through, or {@link #ANY_SLOT}. */
    public static long slotOf(FunctionCfg function, int block) {
        Indirect how = Objects.requireNonNull(function.indirect(block));
        return how.rest() == Indirect.Rest.VIRTUAL ? how.slot() : ANY_SLOT;
    }
}
