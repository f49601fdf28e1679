package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.SiteTrace;
import org.landfall.calls.points.Trace;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;
import org.landfall.support.Lazy;
import org.landfall.support.Sorted;

/** Chooses the likely targets of calls through plain pointers to functions. Thread-safe. */
final class PointerCalls {
    /** So many functions of one type do not all ignore their last argument. */
    private static final int MANY = 16;

    private record Key(long offset, boolean isIndexed, int prepared) {}

    /** The functions at one offset that can be what a call wants, and those that cannot. */
    private record Pool(Set<Callee> fitting, Set<Callee> others) {}

    private final Lazy<Trace> trace;
    private final Arities arities;
    private final OffsetPools inData;
    private final TargetOrigins origins;
    private final List<Callee> taken;
    private final Map<List<Long>, Integer> preparedByPath = new HashMap<>();
    private final Map<Key, Pool> pools = new ConcurrentHashMap<>();

    PointerCalls(TracedFile file, Lazy<Trace> trace, AddressUses uses, Arities arities) {
        this.trace = trace;
        this.arities = arities;
        inData = new OffsetPools(file);
        file.facts.stream()
                .flatMap(function -> function.calls().stream())
                .filter(call -> call.slot().is(Source.Kind.LOAD) && call.receiver() < 0)
                .forEach(call -> preparedByPath.merge(pathOf(call), call.prepared(), Math::max));
        long[] takenHere = uses.takenHere();
        origins = new TargetOrigins(
                file,
                function -> Sorted.contains(takenHere, function)
                        || !file.tables.holding(function).isEmpty());
        taken = Arrays.stream(takenHere)
                .mapToObj(function -> new Callee(file.index, function))
                .toList();
    }

    /** The offsets of the two loads that lead to the target. Calls that agree in both are likely to be of one type. */
    private static List<Long> pathOf(CallFact call) {
        Pointer slot = call.slot();
        return slot.is(Source.Kind.LOAD) ? List.of(slot.source().address().offset(), slot.offset()) : List.of();
    }

    Choice choose(FunctionFacts caller, CallFact call) {
        SiteTrace site = trace.get().at(call);
        List<Callee> traced = new ArrayList<>(site.functions);
        if (!site.open && !traced.isEmpty()) {
            return new Choice(Reason.TRACED, traced, List.of());
        }
        TargetOrigins.Origins from = origins.of(caller.function(), call);
        int prepared =
                Math.min(call.available(), Math.max(call.prepared(), preparedByPath.getOrDefault(pathOf(call), 0)));
        List<Collection<Callee>> more = new ArrayList<>();
        from.loads().stream()
                .filter(address -> !isVariable(address))
                .map(address -> new Key(address.offset(), address.stride() == Pointer.ANY_STRIDE, prepared))
                .distinct()
                .map(key -> pools.computeIfAbsent(key, this::newPool))
                .forEach(pool -> {
                    traced.removeIf(pool.others()::contains);
                    more.add(pool.fitting());
                });
        from.parameters().forEach(position -> more.add(trace.get().passedAt(position)));
        more.removeIf(Collection::isEmpty);
        return new Choice(more.isEmpty() ? Reason.TRACED : Reason.SAME_OFFSET, traced, more);
    }

    /** For a call to which nothing else has brought a target. */
    Choice anyTaken() {
        return new Choice(Reason.FITTING_ARGUMENTS, List.of(), List.of(taken));
    }

    /** The offset of a global or local variable says nothing of its type. */
    private static boolean isVariable(Pointer address) {
        return address.is(Source.Kind.ADDRESS) || address.is(Source.Kind.FRAME);
    }

    /**
     * What one instruction stores is of one type. If hardly any of many functions uses the arguments, it is another.
     */
    private Pool newPool(Key key) {
        Pool pool = new Pool(
                new TreeSet<>(inData.at(key.isIndexed() ? OffsetPools.ANY_ELEMENT : key.offset())), new HashSet<>());
        for (Set<Callee> group :
                key.isIndexed() ? trace.get().storedAnywhere() : trace.get().storedAt(key.offset())) {
            List<Callee> using = group.stream()
                    .filter(target -> arities.uses(target, key.prepared()))
                    .toList();
            boolean ignoreTwo =
                    group.size() > 1 && group.stream().noneMatch(target -> arities.uses(target, key.prepared() - 1));
            boolean isOtherType = ignoreTwo || (using.size() * MANY < group.size() && group.size() >= MANY);
            pool.fitting().addAll(isOtherType ? using : group);
            pool.others().addAll(isOtherType ? group : List.of());
        }
        return pool;
    }
}
