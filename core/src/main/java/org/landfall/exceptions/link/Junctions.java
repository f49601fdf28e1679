package org.landfall.exceptions.link;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.landfall.calls.sets.Callee;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.model.Indirect;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.image.Symbol;
import org.landfall.rtti.StandardVirtuals;

/** The junctions that stand for what a call through a pointer can reach, across all modules. */
final class Junctions {
    private static final SharedSet NO_TARGETS = new SharedSet("none", List.of(), true);

    private final Linker linker;
    private final Graph graph;
    private final LoadedModule main;
    private final IdentityHashMap<Object, Frame> bySet = new IdentityHashMap<>();
    private final Map<List<Object>, Frame> likelyBySet = new HashMap<>();
    private final Map<List<Object>, Frame> likelyByGroup = new HashMap<>();
    private final Map<Long, Frame> foreignSlots = new HashMap<>();
    private final Map<Long, Frame> standardSlots = new HashMap<>();
    private final IdentityHashMap<LoadedModule, StandardVirtuals> virtuals = new IdentityHashMap<>();
    private final IdentityHashMap<LoadedModule, Set<Long>> neverPointedTo = new IdentityHashMap<>();

    /** Every function whose address is taken, or that is exported to code outside the analysis. */
    final Frame anyFunction;

    /** The same, as hooks that the program has given to the C library. */
    final Frame hooks;

    /** With {@code exportsEscape}, code that is not analysed may look up any export by name. */
    Junctions(Linker linker, boolean exportsEscape) {
        this.linker = linker;
        graph = linker.graph;
        main = graph.modules.get(0);
        for (LoadedModule module : graph.modules) {
            Set<Long> excluded = module == main || exportsEscape ? new HashSet<>() : merelyExported(module);
            // No program calls main or the entry of a std::thread; their addresses are taken for the runtime alone.
            excluded.add(module.program().main());
            excluded.addAll(virtualsOf(module).threadEntries());
            neverPointedTo.put(module, excluded);
        }
        anyFunction = linker.junction(
                main,
                site -> graph.modules.forEach(
                        module -> addGroups(site, module, module.targets().anyFunction())));
        anyFunction.markWide();
        hooks = linker.junction(main, site -> site.addFrame(anyFunction));
        hooks.markInstalled();
    }

    /** A module that takes the address of another's export has the import among its own targets. */
    private static Set<Long> merelyExported(LoadedModule module) {
        Set<Long> functions = new HashSet<>();
        module.image().symbols().all().stream().filter(Symbol::exported).forEach(each -> functions.add(each.address()));
        for (long slot : module.program().code().survey().pointers().slots()) {
            functions.remove(module.image().pointerAt(slot).orElse(0));
        }
        LongStream.of(module.program().takenByCode()).forEach(functions::remove);
        return functions;
    }

    StandardVirtuals virtualsOf(LoadedModule module) {
        return virtuals.computeIfAbsent(
                module,
                key -> new StandardVirtuals(
                        module.image(),
                        module.targets().taken().vtables(),
                        module.program().code().survey().pointers().slots(),
                        descriptor -> graph.classes.at(module, descriptor)));
    }

    /** For a transfer in the code of a program or of a library other than the runtime. */
    Frame of(LoadedModule module, SharedSet set, Indirect how) {
        return bySet.computeIfAbsent(
                set,
                key -> linker.junction(module, site -> {
                            addGroups(site, module, set);
                            site.addTypes(linker.fromUnknownCode);
                            site.addFrame(graph.modules.size() == 1 ? null : inOtherModules(how));
                        })
                        .markWide());
    }

    /** A pointer may come from any module. Only its own module knows more of a site than its slot. */
    private Frame inOtherModules(Indirect how) {
        if (how.rest() != Indirect.Rest.VIRTUAL) {
            return anyFunction;
        }
        return foreignSlots.computeIfAbsent(
                how.slot(),
                slot -> linker.junction(
                        main,
                        site -> graph.modules.forEach(module ->
                                addGroups(site, module, module.targets().inSlot(slot)))));
    }

    /** What the C++ runtime reaches through this offset of a vtable, or {@link StandardVirtuals#ANY_SLOT}. */
    Frame standardVirtuals(long slot) {
        return standardSlots.computeIfAbsent(
                slot,
                key -> linker.junction(main, site -> {
                            site.addTypes(linker.fromUnknownCode);
                            for (LoadedModule module : graph.modules) {
                                Set<Long> members = virtualsOf(module).inSlot(slot);
                                site.addFrame(linker.junction(module, inner -> members.forEach(inner::addPointee)));
                            }
                        })
                        .markWide());
    }

    /** The likely targets of a call. */
    Frame likely(LoadedModule module, LikelyTargets targets) {
        return likelyBySet.computeIfAbsent(
                List.of(targets.own(), targets.traced(), targets.foreign()),
                key -> linker.junction(module, site -> addLikely(site, module, targets))
                        .markOnlyLikely()
                        .markGuessed(!targets.isOfOneType()));
    }

    private void addLikely(SiteBuilder site, LoadedModule module, LikelyTargets targets) {
        for (Group group : targets.own().groups()) {
            boolean isGuessed =
                    !targets.isOfOneType() && !targets.traced().groups().contains(group);
            site.addFrame(likelyByGroup.computeIfAbsent(
                    List.of(group, isGuessed),
                    same -> linker.junction(module, inner -> addMembers(inner, module, group))
                            .markOnlyLikely()
                            .markGuessed(isGuessed)));
        }
        targets.foreign()
                .forEach(target -> site.addFrame(graph.frameAt(graph.modules.get(target.module()), target.address())));
    }

    /** The same for a virtual call of the C++ library, which reaches only the classes that derive from its own. */
    Frame likelyStandard(LoadedModule module, LikelyTargets targets, long slot) {
        Stream<Callee> own = Arrays.stream(targets.own().members())
                .mapToObj(address -> new Callee(graph.modules.indexOf(module), address));
        List<Callee> all = Stream.concat(own, targets.foreign().stream())
                .filter(target -> virtualsOf(graph.modules.get(target.module()))
                        .inSlot(slot)
                        .contains(target.address()))
                .toList();
        return likely(module, new LikelyTargets(NO_TARGETS, NO_TARGETS, all));
    }

    private void addGroups(SiteBuilder site, LoadedModule module, SharedSet set) {
        for (Group group : set.groups()) {
            site.addFrame(bySet.computeIfAbsent(
                    group, key -> linker.junction(module, inner -> addMembers(inner, module, group))));
        }
    }

    private void addMembers(SiteBuilder site, LoadedModule module, Group group) {
        Set<Long> excluded = Objects.requireNonNull(neverPointedTo.get(module));
        for (long member : group.members()) {
            if (!excluded.contains(member)) {
                site.addCallee(member, false);
            }
        }
    }
}
