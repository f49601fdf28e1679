package org.landfall.calls.points;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Parameters;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.Constraints.Value;
import org.landfall.calls.sets.Callee;
import org.landfall.image.Libraries;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.support.Limit;

/** Follows pointers through the facts of all files at once, on one thread, so that the result is always the same. */
public final class Solver {
    private record Site(
            Invocation call,
            @Nullable Value target,
            @Nullable Value table,
            List<PointsTo> arguments) {}

    private record Stored(long offset, boolean isCopy, Value value) {}

    /** From this weight on, a program gets half the objects for each value. Its crowded values are open anyway. */
    private static final int LARGE_WEIGHT = 200_000;

    final List<TracedFile> files;
    final int word;
    final int parameterCount;
    final Network network;
    final Places places;
    final Constraints constraints;
    final Procedures procedures;
    /** The exceptions. A handler may also get one from a library. */
    final PointsTo thrown = new PointsTo();

    final ExceptionPointers exceptionPointers = new ExceptionPointers(this);
    final PointsTo nothing = new PointsTo();

    private final Receivers receivers;
    private final IdentityHashMap<Place, PointsTo> constants = new IdentityHashMap<>();
    private final List<Site> sites = new ArrayList<>();
    private final List<Stored> stores = new ArrayList<>();

    private Solver(List<TracedFile> files, Libraries.Binding binding) {
        this.files = files;
        word = files.get(0).image().wordSize();
        parameterCount = new Parameters(files.get(0).program.code().abi()).count();
        long weight = files.stream()
                .flatMap(file -> file.facts.stream())
                .mapToLong(FunctionFacts::weight)
                .sum();
        network = new Network(Limit.TRACED_OBJECTS.value / (weight < LARGE_WEIGHT ? 1 : 2));
        places = new Places(network, files, binding);
        constraints = new Constraints(network, places);
        procedures = new Procedures(files, binding);
        receivers = new Receivers(this);
    }

    public static Trace solve(List<TracedFile> files, Libraries.Binding binding) {

        Solver solver = new Solver(files, binding);
        solver.network.open(solver.thrown);
        solver.enterAll();
        solver.receivers.addStaticObjects();
        solver.network.settle();
        solver.receivers.addUnseenObjects();
        solver.network.settle();
        solver.openUnseenCalls();
        solver.network.settle();

        return solver.result();
    }

    /** Callers go first, so that a function which they all copy needs no instance of its own. */
    private void enterAll() {
        List<Procedure> order = new ArrayList<>(procedures.all());
        order.sort(Comparator.comparingInt(procedure -> -procedure.rank));
        for (Procedure procedure : order) {
            if (!procedure.hasInstance || isTaken(procedure)) {
                shared(procedure);
                network.build();
            }
        }
    }

    Instance shared(Procedure procedure) {
        if (procedure.shared == null) {
            procedure.shared = new Instance(this, procedure);
        }
        return procedure.shared;
    }

    PointsTo constant(TracedFile file, long address) {
        return constants.computeIfAbsent(
                places.at(file, address), place -> constraints.constant(place).node());
    }

    void store(Instance instance, FunctionFacts.Store store) {
        Value address = instance.value(store.address());
        Value value = Objects.requireNonNull(instance.value(store.value()));
        if (address != null) {
            constraints.store(address, value);
            if (store.value().is(Source.Kind.ADDRESS)) {
                receivers.addObjects(
                        address,
                        places.at(instance.procedure.file, store.value().offset()));
            }
        }
        if (!store.address().is(Source.Kind.FRAME) && !store.address().is(Source.Kind.ADDRESS)) {
            stores.add(new Stored(store.address().offset(), !store.value().is(Source.Kind.PARAMETER), value));
        }
    }

    void addSite(Invocation call) {
        Value target = call.caller.value(call.fact.target());
        Pointer slot = call.fact.slot();
        sites.add(new Site(
                call, target, call.fact.loadsFromTable() ? call.caller.value(slot) : null, call.possibleCallbacks()));
        if (target != null) {
            constraints.forEach(target, call::callPointee);
        }
    }

    /** Notes the functions that a library function is given to call. */
    void addHandover(Invocation call, FunctionModel model) {
        for (Callback callback : model.callbacks()) {
            if (callback.argument() != Callback.ANY && call.fact.target().equals(Pointer.NOTHING)) {
                sites.add(new Site(call, call.argument(callback.argument()), null, List.of()));
            }
        }
    }

    /**
     * What a call without a known target returns, and what a function without a known caller is given, is not known.
     */
    private void openUnseenCalls() {
        for (Site site : List.copyOf(sites)) {
            if (site.target() == null || site.target().node().size == 0) {
                site.call().callUnknown();
            }
        }
        for (Procedure procedure : procedures.all()) {
            Instance instance = procedure.shared;
            int object = receivers.positionIn(procedure);
            if (instance != null && (!instance.isCalled() || (object < 0 && isTaken(procedure)))) {
                instance.openParameters(object);
            }
        }
    }

    /** A library's export has its callers among the modules, unless the library is what is asked about. */
    private static boolean isTaken(Procedure procedure) {
        return procedure.file.index == 0
                && procedure.file.taken.isPlain(procedure.facts.function().entry());
    }

    private Trace result() {
        Trace trace = new Trace();
        trace.rethrown.putAll(exceptionPointers.originsByRethrow());
        for (Site site : sites) {
            describe(site, trace.sites.computeIfAbsent(site.call().fact, key -> new SiteTrace()));
            addPassed(site, trace);
        }
        for (Stored store : stores) {
            PointsTo value = store.value().node();
            if (value.functions() > 0 && !(store.isCopy() && value.open)) {
                Set<Callee> functions = new TreeSet<>();
                addFunctions(value, functions);
                trace.stored
                        .computeIfAbsent(store.offset(), key -> new HashSet<>())
                        .add(functions);
            }
        }
        return trace;
    }

    private static void addPassed(Site site, Trace trace) {
        for (int position = 0; position < site.arguments().size(); position++) {
            PointsTo argument = site.arguments().get(position);
            if (argument.functions() > 0) {
                addFunctions(argument, trace.passed.computeIfAbsent(position, key -> new TreeSet<>()));
            }
        }
    }

    private void describe(Site site, SiteTrace trace) {
        trace.open |= site.target() == null || site.target().node().open;
        if (site.target() != null) {
            addFunctions(site.target().node(), trace.functions);
            Invocation caller = site.call().caller.onlyCaller();
            if (caller != null) {
                addFunctions(
                        site.target().node(), trace.byCaller.computeIfAbsent(caller.address(), key -> new TreeSet<>()));
            }
        }
        if (site.table() != null) {
            addTables(site.table(), trace);
        }
    }

    private void addTables(Value slots, SiteTrace trace) {
        for (Place place : slots.node().list()) {
            VirtualTable table = place.table;
            if (table != null) {
                trace.tables.add(table);
            } else if (place != network.outside) {
                Place slot = places.moved(place, slots.offset(), slots.stride());
                trace.readsOtherTables |= slot != null
                        && slot.content != null
                        && slot.content.list().stream().anyMatch(Place::isCode);
            }
        }
    }

    private static void addFunctions(PointsTo node, Set<Callee> functions) {
        for (Place place : node.list()) {
            if (place.isCode()) {
                functions.add(new Callee(place.region.file, place.offset));
            }
        }
    }
}
