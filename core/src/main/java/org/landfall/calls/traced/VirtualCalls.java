package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.ClassTree;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.SiteTrace;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;

/** Chooses the likely targets of calls through vtables. Thread-safe. */
final class VirtualCalls {
    private record Slot(List<VirtualTable> tables, long index) {
        @Override
        @SuppressWarnings("ReferenceEquality") // The lists are shared, and long.
        public boolean equals(@Nullable Object other) {
            return other instanceof Slot that && tables == that.tables && index == that.index;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(tables) + (int) index;
        }
    }

    /** One of the calls that a function makes through the same table. */
    private record Demand(long slot, int available, int prepared) {}

    private record Fit(Slot family, Demand demand) {}

    private record Key(long slot, Set<Demand> demands) {}

    /** So many overriders do not all ignore their last argument. */
    private static final int MANY = 4;

    private final TracedFile file;
    private final List<TracedFile> files;
    private final ClassTree tree;
    private final Arities arities;
    private final Map<Fit, Boolean> familyFits = new ConcurrentHashMap<>();
    private final TracedBounds bounds;
    private final int word;
    private final Map<Source, Set<Demand>> demandsByTable = new ConcurrentHashMap<>();
    private final Map<Demand, Map<VirtualTable, Boolean>> tableFits = new ConcurrentHashMap<>();
    private final Map<Slot, List<Callee>> functions = new ConcurrentHashMap<>();
    private final Map<Key, List<Collection<Callee>>> fitting = new ConcurrentHashMap<>();

    VirtualCalls(TracedFile file, List<TracedFile> files, ClassTree tree, Arities arities, TracedBounds bounds) {
        this.bounds = bounds;
        this.arities = arities;
        this.file = file;
        this.files = files;
        this.tree = tree;
        word = file.image().wordSize();
    }

    /** Null if nothing shows the call to go through a vtable. */
    @Nullable
    Choice choose(FunctionFacts caller, CallFact call, SiteTrace trace) {
        long slot = call.slot().offset() / word;
        List<VirtualTable> own = ofThis(caller, call);
        if (!own.isEmpty()) {
            return onThis(caller, call, own);
        }
        Set<Demand> demands = demandsOn(caller, call);
        List<VirtualTable> compared = compared(caller, call);
        List<VirtualTable> seen = trace.tables.stream()
                .filter(table -> fits(table, demandOf(call)))
                .toList();
        if (!compared.isEmpty()) {
            return new Choice(
                    Reason.CLASS_FAMILY, List.of(), families(plausible(compared, demands, slot), slot), true, compared);
        } else if (seen.isEmpty()) {
            return null;
        } else if (!trace.open) {
            return new Choice(Reason.TRACED, inSlot(seen, slot), List.of(), !trace.readsOtherTables, List.of());
        }
        List<VirtualTable> witnesses = plausible(seen, demands, slot);
        List<VirtualTable> kin =
                Stream.concat(witnesses.stream(), delegating(caller, call)).toList();
        return new Choice(
                Reason.CLASS_FAMILY, inSlot(witnesses, slot), families(kin, slot), !trace.readsOtherTables, List.of());
    }

    /** A virtual function that calls its own slot through a pointer most often passes the call on to one of its kind. */
    private Stream<VirtualTable> delegating(FunctionFacts caller, CallFact call) {
        long entry = caller.function().entry();
        Pointer object = call.argument(call.receiver());
        boolean isMember = object.is(Source.Kind.PARAMETER) && object.offset() != 0;
        return file.tables.holding(entry).stream()
                .filter(table -> !isMember && table.function(call.slot().offset() / word) == entry)
                .limit(1);
    }

    /** An overrider that calls the function of its base directly brings an object of its own class. */
    private Choice onThis(FunctionFacts caller, CallFact call, List<VirtualTable> own) {
        long slot = call.slot().offset() / word;
        long entry = caller.function().entry();
        List<VirtualTable> relatives =
                bounds.isOnlyVirtual(entry) ? file.tables.holding(entry) : compared(caller, call);
        return bounds.isCalledDirectly(entry)
                ? new Choice(Reason.CLASS_FAMILY, inSlot(own, slot), families(own, slot), true, relatives)
                : new Choice(Reason.TRACED, inSlot(own, slot), List.of(), true, relatives);
    }

    /** For a call of which nothing is known but its shape: the families that fit all calls on the object. */
    List<Collection<Callee>> inFittingSlot(FunctionFacts caller, CallFact call) {
        return fitting.computeIfAbsent(
                new Key(call.slot().offset() / word, demandsOn(caller, call)),
                key -> families(plausible(List.copyOf(file.tables.all()), key.demands(), key.slot()), key.slot()));
    }

    /** The tables of a virtual function that calls another on its own object. */
    private List<VirtualTable> ofThis(FunctionFacts caller, CallFact call) {
        int position = caller.objectPosition(file.program.code().abi());
        boolean isThis = call.slot().is(Source.Kind.LOAD)
                && call.slot().source().address().isParameter(position);
        List<VirtualTable> tables =
                isThis ? file.tables.holding(caller.function().entry()) : List.of();
        return tables.stream().filter(table -> fits(table, demandOf(call))).toList();
    }

    /** The tables that hold a function which the compiler expects, and so compares a slot of the same table with. */
    private List<VirtualTable> compared(FunctionFacts caller, CallFact call) {
        Set<VirtualTable> tables = new LinkedHashSet<>();
        for (FunctionFacts.Comparison comparison :
                file.indexOf(caller).comparisonsOf(call.slot().source())) {
            long slot = comparison.load().address().offset() / word;
            long function = file.image().isCode(comparison.address())
                    ? file.functionAt(comparison.address())
                    : comparison.address();
            file.tables.holding(function).stream()
                    .filter(table -> table.function(slot) == function)
                    .forEach(tables::add);
        }
        return List.copyOf(tables);
    }

    private Set<Demand> demandsOn(FunctionFacts caller, CallFact call) {
        return demandsByTable.computeIfAbsent(
                call.slot().source(),
                table -> file.indexOf(caller).callsThrough(table).stream()
                        .map(this::demandOf)
                        .collect(Collectors.toSet()));
    }

    private Demand demandOf(CallFact call) {
        return new Demand(call.slot().offset() / word, call.available(), call.prepared());
    }

    private boolean fits(VirtualTable table, Demand demand) {
        long function = table.function(demand.slot());
        FunctionFacts facts = files.get(table.module).factsAt(function);
        return function != 0 && (facts == null || facts.arity() <= demand.available());
    }

    /** Those whose family fits every call on the object, if any does. A cast may have made it a subclass for some. */
    private List<VirtualTable> plausible(List<VirtualTable> witnesses, Set<Demand> demands, long slot) {
        List<VirtualTable> callable =
                witnesses.stream().filter(table -> table.function(slot) != 0).toList();
        List<VirtualTable> fit = new ArrayList<>(callable);
        for (Demand demand : demands) {
            Map<VirtualTable, Boolean> known = tableFits.computeIfAbsent(demand, key -> new ConcurrentHashMap<>());
            fit.removeIf(table -> !known.computeIfAbsent(table, key -> fitsFamily(table, demand)));
        }
        return fit.isEmpty() ? callable : fit;
    }

    private boolean fitsFamily(VirtualTable table, Demand demand) {
        if (!fits(table, demand)) {
            return false;
        }
        List<Callee> overriders = shared(tree.family(table, demand.slot()), demand.slot());
        return familyFits.computeIfAbsent(
                new Fit(new Slot(tree.family(table, demand.slot()), demand.slot()), demand),
                key -> (overriders.size() < MANY
                                || overriders.stream().anyMatch(each -> arities.uses(each, demand.prepared())))
                        && 2
                                        * overriders.stream()
                                                .filter(each -> each.module() == file.index
                                                        && !arities.fits(each.address(), demand.available()))
                                                .count()
                                < overriders.size());
    }

    private List<Collection<Callee>> families(List<VirtualTable> witnesses, long slot) {
        return witnesses.stream()
                .map(table -> new Slot(tree.family(table, slot), slot))
                .distinct()
                .<Collection<Callee>>map(family -> shared(family.tables(), slot))
                .toList();
    }

    private List<Callee> shared(List<VirtualTable> tables, long slot) {
        return functions.computeIfAbsent(new Slot(tables, slot), key -> inSlot(tables, slot));
    }

    private static List<Callee> inSlot(List<VirtualTable> tables, long slot) {
        return tables.stream()
                .filter(table -> table.function(slot) != 0)
                .map(table -> new Callee(table.module, table.function(slot)))
                .distinct()
                .toList();
    }
}
