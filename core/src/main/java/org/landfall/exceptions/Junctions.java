package org.landfall.exceptions;

import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.landfall.calls.Group;
import org.landfall.calls.TargetSet;
import org.landfall.cfg.Indirect;
import org.landfall.elf.Symbol;
import org.landfall.rtti.StandardVirtuals;

/** The junctions that stand for what a call through a pointer can reach, across all units. */
final class Junctions {
    private final Linker linker;
    private final Graph graph;
    private final Unit main;
    private final IdentityHashMap<Object, Frame> bySet = new IdentityHashMap<>();
    private final Map<Long, Frame> foreignSlots = new HashMap<>();
    private final Map<Long, Frame> standardSlots = new HashMap<>();
    private final IdentityHashMap<Unit, StandardVirtuals> virtuals = new IdentityHashMap<>();
    private final IdentityHashMap<Unit, Set<Long>> neverPointedTo = new IdentityHashMap<>();

    /** Every function whose address is taken, or that is exported to code outside the analysis. */
    final Frame anyFunction;

    /** With {@code exportsEscape}, code that is not analysed may look up any export by name. */
    Junctions(Linker linker, boolean exportsEscape) {
        this.linker = linker;
        graph = linker.graph;
        main = graph.units.get(0);
        for (Unit unit : graph.units) {
            Set<Long> excluded = unit == main || exportsEscape ? new HashSet<>() : merelyExported(unit);
            // No program calls main or the entry of a std::thread; their addresses are taken for the runtime alone.
            excluded.add(unit.program().main());
            excluded.addAll(virtualsOf(unit).threadEntries());
            neverPointedTo.put(unit, excluded);
        }
        anyFunction = linker.junction(
                main,
                site -> graph.units.forEach(
                        unit -> addGroups(site, unit, unit.targets().anyFunction())));
    }

    /** A unit that takes the address of another's export has the import among its own targets. */
    private static Set<Long> merelyExported(Unit unit) {
        Set<Long> functions = new HashSet<>();
        unit.image().symbols().all().stream().filter(Symbol::exported).forEach(each -> functions.add(each.address()));
        for (long slot : unit.program().code().survey().pointers().slots()) {
            functions.remove(unit.image().pointerAt(slot).orElse(0));
        }
        LongStream.of(unit.program().takenByCode()).forEach(functions::remove);
        return functions;
    }

    StandardVirtuals virtualsOf(Unit unit) {
        return virtuals.computeIfAbsent(
                unit,
                key -> new StandardVirtuals(
                        unit.image(),
                        unit.targets().taken().vtables(),
                        unit.program().code().survey().pointers().slots(),
                        descriptor -> graph.classes.at(unit, descriptor)));
    }

    /** For a transfer in the code of a program or of a library other than the runtime. */
    Frame of(Unit unit, TargetSet set, Indirect how) {
        return bySet.computeIfAbsent(
                set,
                key -> linker.junction(unit, site -> {
                    addGroups(site, unit, set);
                    site.addTypes(linker.fromUnknownCode);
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
                slot -> linker.junction(
                        main,
                        site -> graph.units.forEach(
                                unit -> addGroups(site, unit, unit.targets().inSlot(slot)))));
    }

    /** What the C++ runtime reaches through this offset of a vtable, or {@link StandardVirtuals#ANY_SLOT}. */
    Frame standardVirtuals(long slot) {
        return standardSlots.computeIfAbsent(
                slot,
                key -> linker.junction(main, site -> {
                    site.addTypes(linker.fromUnknownCode);
                    for (Unit unit : graph.units) {
                        Set<Long> members = virtualsOf(unit).inSlot(slot);
                        site.addFrame(linker.junction(unit, inner -> members.forEach(inner::addPointee)));
                    }
                }));
    }

    private void addGroups(SiteBuilder site, Unit unit, TargetSet set) {
        for (Group group : set.groups()) {
            site.addFrame(bySet.computeIfAbsent(
                    group, key -> linker.junction(unit, inner -> addMembers(inner, unit, group))));
        }
    }

    private void addMembers(SiteBuilder site, Unit unit, Group group) {
        Set<Long> excluded = Objects.requireNonNull(neverPointedTo.get(unit));
        for (long member : group.members()) {
            if (!excluded.contains(member)) {
                site.addCallee(member, false);
            }
        }
    }
}
