package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.points.SiteTrace;
import org.landfall.calls.points.Trace;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.sets.Callee;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.sets.SharedSets;
import org.landfall.calls.taken.UntypedSets;
import org.landfall.support.Lazy;
import org.landfall.support.Sorted;

/** Gives each open call of one file its likely targets, and its bound as tracing narrows it. Thread-safe. */
public final class SiteChooser {
    /** As many as a function has that only calls what its caller has left in a variable. */
    private static final int MAX_PROXY_BLOCKS = 3;

    /** What is known of a call without tracing. {@code typed} is its set by declared types, if it has one. */
    public record Known(SiteUse use, @Nullable SharedSet typed) {}

    private record Filter(Identity pool, SharedSet bound, int available) {}

    private record Identity(Collection<Callee> pool) {
        @Override
        @SuppressWarnings({"ReferenceEquality", "UndefinedEquals"}) // The pools are shared, and long.
        public boolean equals(@Nullable Object other) {
            return other instanceof Identity that && pool == that.pool;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(pool);
        }
    }

    private final TracedFile file;
    private final Lazy<Trace> trace;
    private final SharedSets shared;
    private final VirtualCalls virtualCalls;
    private final PointerCalls pointerCalls;
    private final TracedBounds bounds;
    private final Arities arities;
    private final boolean hasOtherFiles;
    private final Map<Filter, Group> groups = new ConcurrentHashMap<>();

    /** Does all that needs no trace, so that another thread can trace meanwhile. */
    public SiteChooser(TracedFile file, Tracing tracing, UntypedSets untyped) {
        this.file = file;
        trace = tracing.trace();
        shared = untyped.shared;
        AddressUses uses = new AddressUses(file);
        arities = new Arities(file);
        hasOtherFiles = tracing.files().size() > 1;
        bounds = new TracedBounds(file, trace, untyped, uses, arities);
        virtualCalls = new VirtualCalls(file, tracing.files(), tracing.tree(), arities, bounds);
        pointerCalls = new PointerCalls(file, trace, uses, arities);
    }

    /** By the address of each call that rethrows an {@code exception_ptr}: the calls that have filled it. */
    public Map<Long, Set<Callee>> originsOfRethrown() {
        return trace.get().rethrown().entrySet().stream()
                .filter(each -> each.getKey().module() == file.index)
                .collect(Collectors.toMap(each -> each.getKey().address(), Map.Entry::getValue));
    }

    public List<FunctionFacts> facts() {
        return file.facts;
    }

    public TracedSite at(FunctionFacts caller, CallFact call, Known known) {
        Choice choice = choose(caller, call);
        SharedSet untyped = bounds.of(caller, call, known.use(), choice);
        SharedSet bound = Objects.requireNonNullElse(known.typed(), untyped);
        LikelyTargets likely = within(bound, choice, call);
        if (isEmpty(likely) && call.receiver() >= 0) {
            likely = within(
                    bound, new Choice(Reason.FITTING_SLOT, List.of(), virtualCalls.inFittingSlot(caller, call)), call);
        } else if (isEmpty(likely) && known.typed() == null) {
            likely = within(bound, pointerCalls.anyTaken(), call);
        }
        likely = withCallers(likely, trace.get().at(call));
        return new TracedSite(
                untyped,
                isEmpty(likely) && known.typed() != null
                        ? new LikelyTargets(bound, setOf(Reason.TRACED, List.of()), List.of())
                        : likely);
    }

    private static LikelyTargets withCallers(LikelyTargets likely, SiteTrace site) {
        boolean isComplete = !site.open
                && likely.own() == likely.traced()
                && likely.foreign().isEmpty();
        boolean differs = site.byCaller.values().stream().anyMatch(targets -> !targets.equals(site.functions));
        return isComplete && differs
                ? new LikelyTargets(likely.own(), likely.traced(), List.of(), site.byCaller)
                : likely;
    }

    private Choice choose(FunctionFacts caller, CallFact call) {
        SiteTrace site = trace.get().at(call);

        Choice virtual = call.loadsFromTable() ? virtualCalls.choose(caller, call, site) : null;
        if (virtual != null && (call.receiver() >= 0 || !site.readsOtherTables)) {
            return virtual;
        } else if (call.receiver() >= 0
                && (site.open || !site.readsOtherTables)
                && !file.tables.all().isEmpty()) {
            return new Choice(Reason.TRACED, List.of(), List.of());
        }
        return pointerCalls.choose(caller, call);
    }

    private static boolean isEmpty(LikelyTargets likely) {
        return likely.own().groups().isEmpty() && likely.foreign().isEmpty();
    }

    private LikelyTargets within(SharedSet bound, Choice choice, CallFact call) {
        List<Group> parts = new ArrayList<>();
        Group traced = admitted(choice.traced(), bound::contains, call.available());
        parts.add(traced);
        for (Collection<Callee> pool : choice.pools()) {
            parts.add(groups.computeIfAbsent(
                    new Filter(new Identity(pool), bound, call.available()),
                    key -> admitted(pool, bound::contains, call.available())));
        }
        Stream<Callee> all =
                Stream.concat(choice.traced().stream(), choice.pools().stream().flatMap(Collection::stream));
        List<Callee> foreign = !hasOtherFiles
                ? List.of()
                : all.filter(target -> target.module() != file.index).distinct().toList();
        return new LikelyTargets(setOf(choice.reason(), parts), setOf(Reason.TRACED, List.of(traced)), foreign);
    }

    private SharedSet setOf(Reason reason, List<Group> parts) {
        return shared.set(reason.inWords(), UntypedSets.ANY_SLOT, parts);
    }

    private Group admitted(Collection<Callee> targets, LongPredicate isBounded, int available) {
        return shared.group(Sorted.of(targets.stream()
                .filter(target -> target.module() == file.index)
                .mapToLong(Callee::address)
                .filter(function -> fits(function, available) && isBounded.test(function))
                .toArray()));
    }

    /** A slot of an abstract class is called only by mistake. */
    private boolean fits(long function, int available) {
        return arities.fits(function, available)
                && !file.image().nameAt(function).equals("__cxa_pure_virtual");
    }

    /** What a library function is likely to be given to call, or null if nothing was found. */
    public @Nullable LikelyTargets handedOver(FunctionFacts caller, CallFact call) {
        Set<Callee> given = trace.get().at(call).functions;
        if (given.isEmpty()) {
            return null;
        }
        Set<Callee> all = new TreeSet<>(given);
        if (given.stream().allMatch(this::mayBeProxy)) {
            caller.stores().stream()
                    .map(FunctionFacts.Store::value)
                    .filter(file::isFunction)
                    .forEach(value -> all.add(new Callee(file.index, value.offset())));
        }
        SharedSet own = setOf(Reason.TRACED, List.of(admitted(all, function -> true, Integer.MAX_VALUE)));
        return new LikelyTargets(own, own, List.of());
    }

    /** {@code std::call_once} passes such a function, and stores the real one in a variable of the thread. */
    private boolean mayBeProxy(Callee target) {
        FunctionFacts facts = target.module() == file.index ? file.factsAt(target.address()) : null;
        return facts == null || facts.function().blockCount() <= MAX_PROXY_BLOCKS;
    }
}
