package org.landfall.exceptions.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.Callee;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.exceptions.pads.FunctionEhInfo.Choice;
import org.landfall.image.Symbol;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.runtime.Trait;

/** Fills in one site from the functions and imports that it can call. */
final class SiteBuilder {
    private final Linker linker;
    private final Graph graph;
    private final TypeTable types;
    private final Site site;
    private final LoadedModule module;
    private final WorkerContext worker;
    private final CallbackLinks callbacks;
    private final List<Frame> callees = new ArrayList<>(1);
    private @Nullable LikelyTargets byCaller;
    private Site.Kind kind = Site.Kind.CALL;
    private TypeSet own = TypeSet.EMPTY;
    private List<Site.Conditional> conditional = List.of();

    SiteBuilder(Linker linker, Site site, WorkerContext worker) {
        this.linker = linker;
        this.graph = linker.graph;
        this.types = graph.types;
        this.site = site;
        this.module = site.frame().module();
        this.worker = worker;
        callbacks = new CallbackLinks(linker, this, site.frame());
    }

    /** Adds the site to the graph, unless it is a call that nothing can come out of. */
    void finish() {
        boolean plain = kind == Site.Kind.CALL || kind == Site.Kind.EXTERNAL;
        if (!plain || !callees.isEmpty() || !own.isEmpty()) {
            site.define(kind, own, conditional, callees);
            if (byCaller != null) {
                defineLikely(byCaller);
            }
            graph.add(site);
        }
    }

    private void defineLikely(LikelyTargets likely) {
        Map<Long, Set<Frame>> frames = new HashMap<>();
        likely.byCaller()
                .forEach((caller, targets) -> frames.put(
                        caller, new HashSet<>(framesAt(targets.stream().mapToLong(Callee::address)))));
        site.defineLikely(framesAt(Arrays.stream(likely.own().members())), frames);
    }

    private List<Frame> framesAt(LongStream entries) {
        return entries.mapToObj(entry -> graph.frameAt(module, entry))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Targets that differ by caller are callees of the site itself, so that a walk knows which it has come from. */
    void addLikely(@Nullable LikelyTargets likely) {
        if (likely != null
                && !likely.byCaller().isEmpty()
                && Arrays.stream(likely.own().members())
                        .allMatch(entry -> module.models().at(entry) == null)) {
            byCaller = likely;
        } else if (likely != null) {
            addFrame(linker.junctions.likely(module, likely));
        }
    }

    void addFrame(@Nullable Frame callee) {
        if (callee != null) {
            linker.require(callee);
            callees.add(callee);
        }
    }

    void addTypes(TypeSet thrown) {
        own = own.union(thrown);
    }

    /** Adds what a call of {@code pointer} arrives at. */
    void addPointee(long pointer) {
        addCallee(destination(pointer), false);
    }

    long destination(long pointer) {
        return module.program().code().destination(pointer, worker);
    }

    /** @param alone whether the site calls nothing else, so that the callee's role is the site's */
    void addCallee(long callee, boolean alone) {
        FunctionModel model = module.models().at(callee);
        Symbol imported = module.image().imports().at(callee);
        if (imported != null && alone) {
            kind = Site.Kind.EXTERNAL;
        }
        if (model == null) {
            addOwnFunction(callee);
        } else if (model.role() != Role.NONE) {
            if (module.followsExceptions() || model.role() == Role.START_THREAD) {
                addRole(model.role(), alone);
            }
            addDescription(callee, model);
        } else if (imported != null) {
            addImport(callee, imported, model);
        } else if (isDescribed(linker.originOf(module, callee), model)) {
            addFrame(linker.replacement(module, callee));
            addDescription(callee, model);
        } else {
            addOwnFunction(callee);
            callbacks.add(callee, model);
        }
    }

    private void addOwnFunction(long entry) {
        if (linker.originOf(module, entry) == Origin.C_RUNTIME) {
            addSignalHandlers();

        } else {
            addFrame(graph.frameAt(module, entry));
        }
        addFrame(linker.replacement(module, entry));
    }

    private void addHandlers(boolean runs, Registry handlers) {
        addFrame(runs && module.followsExceptions() ? linker.registry(handlers) : null);
    }

    /** Any function that is only described can trap, wait for a signal or raise one. */
    private void addSignalHandlers() {
        Frame handlers = linker.surroundings.interrupts(module) ? linker.registry(Registry.SIGNAL_HANDLERS) : null;
        addFrame(callees.contains(handlers) ? null : handlers);
    }

    /** A listed function of the runtime keeps its description, which is more exact, unless exceptions pass its pads. */
    private static boolean isDescribed(Origin origin, FunctionModel model) {
        boolean listed = model.source() == FunctionModel.Source.LISTED && !model.callsBack();
        return origin == Origin.C_RUNTIME || (origin == Origin.CXX_RUNTIME && listed);
    }

    /** Only the code of such a function says when it throws. */
    private static boolean checksPosition(FunctionModel model) {
        return model.returns() && model.thrown().contains("St12out_of_range");
    }

    private void addImport(long callee, Symbol imported, FunctionModel model) {
        Frame definition = model.source() == FunctionModel.Source.DECLARED ? null : linker.definition(imported);
        if (definition == null || (isDescribed(linker.originOf(definition), model) && !checksPosition(model))) {
            addDescription(callee, model);
            return;
        }
        addFrame(definition);
        if (linker.originOf(definition) == Origin.CXX_RUNTIME) {
            callbacks.addGiven(model);
        } else {
            callbacks.addRegistrations(model);
        }
    }

    private void addDescription(long callee, FunctionModel model) {
        if (module.followsExceptions()) {
            addTypes(types.throwing(model.thrown()));
            addTypes(
                    model.has(Trait.CANCELLABLE) && linker.surroundings.cancels
                            ? types.throwingForced()
                            : TypeSet.EMPTY);
        }
        addFrame(model.allocates() ? linker.registry(Registry.ALLOCATORS) : null);
        addFrame(linker.surroundings.runsHooks(model) ? linker.junctions.hooks : null);
        addHandlers(model.has(Trait.EXITS), Registry.EXIT_HANDLERS);
        addHandlers(model.has(Trait.FORKS), Registry.FORK_HANDLERS);
        if (model.role() == Role.NONE) {
            addSignalHandlers();
        }
        callbacks.add(callee, model);
    }

    private void addRole(Role role, boolean alone) {
        switch (role) {
            case THROW -> become(Site.Kind.THROW, alone, thrownTypes(true));
            case RAISE -> become(Site.Kind.THROW, alone, types.unknown);
            case RETHROW -> become(Site.Kind.RETHROW, alone, alone ? TypeSet.EMPTY : types.unknown);
            case RETHROW_POINTER -> become(Site.Kind.RETHROW_POINTER, alone, alone ? TypeSet.EMPTY : types.unknown);
            case RESUME -> become(Site.Kind.RESUME, alone, TypeSet.EMPTY);
            case CAPTURE -> become(Site.Kind.CAPTURE, alone, TypeSet.EMPTY);
            case MAKE_POINTER -> graph.addPointed(site, thrownTypes(false));
            case END_CATCH -> addFrame(linker.registry(Registry.DESTRUCTORS));
            case START_THREAD -> Roots.addPossibleThreads(linker, module);
            case FORCE_UNWIND -> addTypes(types.throwingForced());
            case CALL_UNEXPECTED -> addTypes(linker.surroundings.replacesUnexpected ? types.unknown : TypeSet.EMPTY);
            default -> {}
        }
    }

    private void become(Site.Kind role, boolean alone, TypeSet thrown) {
        kind = alone ? role : kind;
        addTypes(thrown);
    }

    /** Reads the type and destructor arguments. With {@code byPath}, types that depend on the path go aside. */
    private TypeSet thrownTypes(boolean byPath) {
        List<Choice> destructors = argument(FunctionEhInfo.DESTRUCTOR_ARGUMENT);
        for (Choice choice : destructors == null ? List.<Choice>of() : destructors) {
            linker.register(Registry.DESTRUCTORS, linker.frameOf(module, destination(choice.address())));
        }
        List<Choice> descriptors = argument(FunctionEhInfo.TYPE_ARGUMENT);
        TypeSet always = descriptors == null ? types.unknown : TypeSet.EMPTY;
        List<Site.Conditional> merged = new ArrayList<>();
        for (Choice choice : descriptors == null ? List.<Choice>of() : descriptors) {
            TypeSet type = types.throwing(types.at(module, choice.address()));
            if (byPath && choice.source() >= 0) {
                merged.add(new Site.Conditional(choice.source(), type));
            } else {
                always = always.union(type);
            }
        }
        conditional = List.copyOf(merged);
        return always;
    }

    /** What tracing has brought to the call: its target, or the function that it gives to a library. */
    @Nullable
    LikelyTargets likelyTargets() {
        return site.frame().isJunction() ? null : linker.likelyCalls(module).at(site);
    }

    /** The values of an argument of the call, or null if they are not known. */
    @Nullable
    List<Choice> argument(int index) {
        return site.frame().isJunction() || index == Callback.ANY
                ? null
                : site.frame().ehInfo().argument(site.block(), index);
    }
}
