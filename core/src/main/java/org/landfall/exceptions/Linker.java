package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.Group;
import org.landfall.calls.TargetSet;
import org.landfall.cfg.Fragment;
import org.landfall.cfg.Function;
import org.landfall.cfg.Indirect;
import org.landfall.cfg.Toolbox;
import org.landfall.elf.DynamicTable;
import org.landfall.elf.Symbol;
import org.landfall.exceptions.Binding.Definition;
import org.landfall.ir.Flow;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Behaviours;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Role;
import org.landfall.unwind.Lsda;

/** Gives each frame its sites, and each site its callees, across all units. */
final class Linker {
    private record Unfilled(Frame junction, Consumer<SiteBuilder> filler) {}

    final Graph graph;

    /** Whether any unit can cancel a thread. */
    final boolean cancels;

    /** Whether any unit installs a handler for violated specifications. */
    final boolean replacesUnexpected;

    private final Binding binding;
    private final Unit main;
    private final boolean meetsUnknownCxx;
    private final IdentityHashMap<Object, Frame> junctions = new IdentityHashMap<>();
    private final Map<Long, Frame> foreignSlots = new HashMap<>();
    private final Map<Callback.Kind, Frame> unknownRoots = new EnumMap<>(Callback.Kind.class);
    private final List<Unfilled> unfilled = new ArrayList<>();
    private final Set<Frame> destructors = new LinkedHashSet<>();
    private final Set<Frame> signalHandlers = new LinkedHashSet<>();
    private final Frame anyFunction;
    private final Frame outside;
    private final Frame destructorJunction;
    private final Frame signalJunction;

    private Linker(Graph graph, Binding binding) {
        this.graph = graph;
        this.binding = binding;
        main = graph.units.get(0);
        cancels = anyHasRole(Role.CANCEL);
        replacesUnexpected = anyHasRole(Role.SET_UNEXPECTED);
        meetsUnknownCxx = graph.units.stream().anyMatch(this::meetsUnknownCxx);
        anyFunction = junction(
                main,
                site -> graph.units.forEach(
                        unit -> addGroups(site, unit, unit.targets().anyFunction())));
        outside = junction(main, site -> site.addFrame(anyFunction));
        destructorJunction = graph.newJunction(main);
        signalJunction = graph.newJunction(main);
        graph.pointed = meetsUnknownCxx ? graph.types.unknown : TypeSet.EMPTY;
    }

    static void link(Graph graph, Binding binding) {
        new Linker(graph, binding).run();
    }

    private void run() {
        for (Unit unit : graph.units) {
            withTools(unit, tools -> graph.framesOf(unit).forEach(frame -> addSites(frame, tools)));
        }
        fillJunctions();
        fill(destructorJunction, site -> destructors.forEach(site::addFrame));
        fill(signalJunction, site -> signalHandlers.forEach(site::addFrame));
        Roots.mark(graph, anyFunction);
    }

    private static void withTools(Unit unit, Consumer<Toolbox> work) {
        unit.program().code().workers().with(tools -> {
            work.accept(tools);
            return tools;
        });
    }

    private boolean anyHasRole(Role role) {
        return graph.units.stream()
                .anyMatch(unit -> !isRuntime(unit) && unit.behaviours().anyHas(role));
    }

    static boolean isRuntime(Unit unit) {
        return unit.image().dynamic().strings(DynamicTable.SONAME).stream().anyMatch(Behaviours::isRuntime);
    }

    /** Whether a pointer that the unit is given may lead to C++ code outside the analysis. */
    private boolean meetsUnknownCxx(Unit unit) {
        if (unit == main && unit.image().isLibrary()) {
            return true;
        }
        for (Symbol symbol : unit.image().imports().symbols()) {
            boolean unbound = Behaviours.isMangled(symbol.name()) && binding.resolve(unit, symbol) == null;
            if ((unbound && symbol.binding() != Symbol.Binding.WEAK)
                    || symbol.name().equals("dlsym")) {
                return true;
            }
        }
        return false;
    }

    private void addSites(Frame frame, Toolbox tools) {
        Function function = frame.function();
        for (Fragment part : function.parts()) {
            Lsda lsda = part.lsda();
            frame.unresolved |= lsda != null && lsda.damaged();
            frame.hasPads |= lsda != null && lsda.hasPads();
        }
        // A function of the runtime is replaced by its model, and a thunk by the transfer that it stands for.
        boolean modelled = frame.unit().behaviours().roleAt(function.entry()) != Role.NONE;
        for (int block = 0; !modelled && block < function.blockCount(); block++) {
            Flow flow = function.flow(block);
            frame.unresolved |= flow == Flow.INVALID;
            if (flow.isIndirect() || function.calleeCount(block) > 0) {
                addSite(frame, block, tools);
            }
        }
        if (!modelled && frame.unit().program().code().survey().padsCoverTraps()) {
            TrapSites.add(graph, frame, signalJunction, tools);
        }
    }

    private void addSite(Frame frame, int block, Toolbox tools) {
        Function function = frame.function();
        Site site = new Site(frame, block, function.last(block), function.end(block));
        site.tail = !function.flow(block).isCall();
        site.row = site.tail ? null : function.callSite(block);
        SiteBuilder builder = new SiteBuilder(this, site, tools);
        for (int index = 0; index < function.calleeCount(block); index++) {
            builder.addCallee(function.callee(block, index), function.onlyCallee(block) != 0);
        }
        Indirect how = function.indirect(block);
        if (how != null) {
            site.exact = how.status() == Indirect.Status.EXACT;
            frame.unresolved |= how.status() == Indirect.Status.UNRESOLVED;
            TargetSet set = how.callsOthers() ? frame.unit().targets().at(function, block) : null;
            if (set != null) {
                builder.addFrame(junctionOf(frame.unit(), set, how));
            }
        }
        builder.finish();
    }

    private Frame junctionOf(Unit unit, TargetSet set, Indirect how) {
        return junctions.computeIfAbsent(
                set,
                key -> junction(unit, site -> {
                    addGroups(site, unit, set);
                    site.addTypes(meetsUnknownCxx ? graph.types.unknown : TypeSet.EMPTY);
                    site.addFrame(graph.units.size() == 1 ? null : inOtherUnits(how));
                }));
    }

    /** A pointer may come from any unit. Only its own unit knows more of a site than its slot. */
    private Frame inOtherUnits(Indirect how) {
        if (how.rest() != Indirect.Rest.VIRTUAL) {
            return anyFunction;
        }
        return foreignSlots.computeIfAbsent(
                how.slot(),
                slot -> junction(
                        main,
                        site -> graph.units.forEach(
                                unit -> addGroups(site, unit, unit.targets().inSlot(slot)))));
    }

    private void addGroups(SiteBuilder site, Unit unit, TargetSet set) {
        for (Group group : set.groups()) {
            site.addFrame(junctions.computeIfAbsent(
                    group, key -> junction(unit, inner -> addMembers(inner, unit, group))));
        }
    }

    /** No program calls {@code main}; its address is taken for the C library alone. */
    private static void addMembers(SiteBuilder site, Unit unit, Group group) {
        for (long member : group.members()) {
            if (member != unit.program().main()) {
                site.addCallee(member, false);
            }
        }
    }

    /** Junctions are filled in last, since they refer to each other. */
    private Frame junction(Unit unit, Consumer<SiteBuilder> filler) {
        Frame junction = graph.newJunction(unit);
        unfilled.add(new Unfilled(junction, filler));
        return junction;
    }

    private void fillJunctions() {
        for (int index = 0; index < unfilled.size(); index++) {
            fill(unfilled.get(index).junction(), unfilled.get(index).filler());
        }
    }

    private void fill(Frame junction, Consumer<SiteBuilder> filler) {
        withTools(junction.unit(), tools -> {
            SiteBuilder builder = new SiteBuilder(this, new Site(junction, -1, 0, 0), tools);
            filler.accept(builder);
            builder.finish();
        });
    }

    /** Every function whose address is taken or exported. */
    Frame anyFunction() {
        return anyFunction;
    }

    /** The same, as called back by code that is not analysed. */
    Frame outside(Behaviour caller) {
        outside.mayCatch = true;
        if (caller.source() == Behaviour.Source.UNKNOWN_LIBRARY) {
            outside.roots.add(Root.CALLBACK);
        }
        return outside;
    }

    /** The functions that a registration with an unknown argument may be given. */
    Frame unknownRoots(Callback.Kind kind) {
        return unknownRoots.computeIfAbsent(kind, key -> junction(main, site -> site.addFrame(anyFunction)));
    }

    Frame destructors() {
        return destructorJunction;
    }

    void addDestructor(Unit unit, long entry) {
        Frame frame = graph.frameAt(unit, entry);
        if (frame != null) {
            destructors.add(frame);
        }
    }

    void addRoot(@Nullable Frame frame, Callback.Kind kind) {
        if (frame != null) {
            frame.roots.add(Root.valueOf(kind.name()));
            if (kind == Callback.Kind.SIGNAL) {
                signalHandlers.add(frame);
            }
        }
    }

    /** The frame that the loader binds {@code symbol} to, if it is in one of the units. */
    @Nullable
    Frame definition(Unit from, Symbol symbol) {
        Definition definition = binding.resolve(from, symbol);
        return definition == null ? null : graph.frameAt(definition.unit(), definition.address());
    }

    /** The function of an earlier unit that takes the place of one that {@code unit} exports, if there is one. */
    @Nullable
    Frame replacement(Unit unit, long entry) {
        for (Symbol symbol :
                unit == main ? List.<Symbol>of() : unit.image().symbols().at(entry)) {
            Frame frame = symbol.exported() ? definition(unit, symbol) : null;
            if (frame != null && frame.unit() != unit) {
                return frame;
            }
        }
        return null;
    }
}
