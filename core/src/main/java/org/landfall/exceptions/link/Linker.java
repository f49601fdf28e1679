package org.landfall.exceptions.link;

import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.resolve.IfuncResolvers;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.image.Libraries.Binding;
import org.landfall.image.Libraries.Definition;
import org.landfall.image.Symbol;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.runtime.Trait;
import org.landfall.support.IntWorklist;

/**
 * Gives each frame its sites, and each site its callees, across all modules. All of the program's own functions are
 * linked, but of its libraries and runtimes only those that it can reach.
 */
public final class Linker {
    private static final String TYPE_DESCRIPTOR = "_ZTI";
    private static final List<String> OPERATORS_NEW = List.of("_Znw", "_Zna");

    final Graph graph;
    final Surroundings surroundings;

    /** What a call through a pointer throws if that leads out of the analysis. */
    final TypeSet fromUnknownCode;

    final Junctions junctions;

    private final Binding binding;
    private final LoadedModule main;
    private final IntWorklist required = new IntWorklist(new BitSet());
    private final Map<Frame, Consumer<SiteBuilder>> fillers = new HashMap<>();
    private final Map<Callback.Kind, Frame> unknownRoots = new EnumMap<>(Callback.Kind.class);
    private final Map<Registry, Frame> registries = new EnumMap<>(Registry.class);
    private final Map<Frame, Set<Frame>> registered = new HashMap<>();
    private final Map<LoadedModule, LikelyCalls> likelyCalls = new HashMap<>();
    private final Map<Frame, Frame> outside = new HashMap<>();
    private final Map<Frame, Frame> choices = new HashMap<>();

    private Linker(Graph graph, Binding binding) {
        this.graph = graph;
        this.binding = binding;
        main = graph.modules.get(0);
        graph.types.declare(main.models().declarations().bases());
        graph.modules.forEach(this::readImportedTypes);
        surroundings = new Surroundings(graph.modules, binding);
        graph.pointed = surroundings.meetsUnknownCxx ? graph.types.unknown : TypeSet.EMPTY;
        boolean exits = surroundings.meetsUnknownCode && surroundings.cancels;
        fromUnknownCode = exits ? graph.pointed.union(graph.types.throwingForced()) : graph.pointed;
        junctions = new Junctions(this, surroundings.looksUpSymbols);
    }

    public static Graph link(Graph graph, Binding binding) {
        new Linker(graph, binding).run();
        return graph;
    }

    private void run() {
        for (Frame frame : graph.framesOf(main)) {
            if (originOf(frame) == Origin.PROGRAM) {
                require(frame);
            }
        }
        require(junctions.anyFunction);
        Roots.mark(this);
        graph.modules.forEach(this::registerAllocators);
        if (graph.modules.stream().anyMatch(surroundings::interrupts)) {
            register(Registry.SIGNAL_HANDLERS, junction(main, this::addHandlersOfOthers));
        }
        required.drain(id -> link(graph.frames.get(id)));
        registries
                .values()
                .forEach(junction -> fill(junction, site -> membersOf(junction).forEach(site::addFrame)));
        graph.frames.forEach(Frame::countGuesses);
        Roots.markUncalled(graph, frame -> originOf(frame) == Origin.PROGRAM);
    }

    /** A type that one file only names has its bases in the file that defines it. */
    private void readImportedTypes(LoadedModule module) {
        for (Symbol symbol : module.image().imports().symbols()) {
            Definition definition = symbol.name().startsWith(TYPE_DESCRIPTOR) ? binding.resolve(symbol) : null;
            if (definition != null) {
                graph.types.at(graph.modules.get(definition.file()), definition.address());
                graph.classes.at(graph.modules.get(definition.file()), definition.address());
            }
        }
    }

    /** The C++ library allocates through the program's {@code operator new}, if it has one. */
    private void registerAllocators(LoadedModule module) {
        for (Symbol symbol : module.image().symbols().all()) {
            if (symbol.exported()
                    && !module.isRuntimeLibrary
                    && OPERATORS_NEW.stream().anyMatch(symbol.name()::startsWith)) {
                register(Registry.ALLOCATORS, graph.frameAt(module, symbol.address()));
            }
        }
    }

    /** Code outside the analysis has signal handlers of its own, and so has the C library for cancellation. */
    private void addHandlersOfOthers(SiteBuilder site) {
        site.addTypes(fromUnknownCode);
        boolean isAsynchronous =
                graph.modules.stream().anyMatch(module -> module.models().anyHas(Trait.CANCELS_ANYWHERE));
        site.addTypes(isAsynchronous && surroundings.cancels ? graph.types.throwingForced() : TypeSet.EMPTY);
    }

    void require(Frame frame) {
        required.add(frame.id());
    }

    private void link(Frame frame) {
        Consumer<SiteBuilder> filler = fillers.remove(frame);
        if (filler != null) {
            fill(frame, filler);
        } else if (!frame.isJunction() && originOf(frame) != Origin.C_RUNTIME) {
            frame.module().workers().run(worker -> addSites(frame, worker));
        }
    }

    LikelyCalls likelyCalls(LoadedModule module) {
        return likelyCalls.computeIfAbsent(module, LikelyCalls::new);
    }

    Origin originOf(Frame frame) {
        return frame.isJunction()
                ? Origin.PROGRAM
                : originOf(frame.module(), frame.function().entry());
    }

    Origin originOf(LoadedModule module, long entry) {
        return module.originOf(entry, main);
    }

    private void addSites(Frame frame, WorkerContext worker) {
        FunctionCfg function = frame.function();

        // A function of the runtime is replaced by its model, and a thunk by the transfer that it stands for.
        boolean modelled = frame.module().models().roleAt(function.entry()) != Role.NONE;
        for (int block = 0; !modelled && block < function.blockCount(); block++) {
            if (function.flow(block).isIndirect() || function.calleeCount(block) > 0) {
                addSite(frame, block, worker);
            }
        }
        if (!modelled && surroundings.interrupts(frame.module())) {
            boolean anywhere = surroundings.interruptions == Interruptions.ANYWHERE;
            TrapSites.add(graph, frame, registry(Registry.SIGNAL_HANDLERS), anywhere, worker);
        }
    }

    private void addSite(Frame frame, int block, WorkerContext worker) {
        FunctionCfg function = frame.function();
        SiteBuilder builder = new SiteBuilder(this, Site.ofCall(frame, block), worker);
        for (int index = 0; index < function.calleeCount(block); index++) {
            builder.addCallee(function.callee(block, index), function.onlyCallee(block) != 0);
        }
        Indirect how = function.indirect(block);
        SharedSet set = function.isOpen(block) ? frame.module().targets().at(function, block) : null;
        LikelyTargets likely = set == null ? null : builder.likelyTargets();
        if (how != null && set != null && originOf(frame) == Origin.CXX_RUNTIME) {
            boolean virtual = how.rest() == Indirect.Rest.VIRTUAL;
            builder.addFrame(junctions.standardVirtuals(virtual ? how.slot() : StandardVirtuals.ANY_SLOT));
            builder.addFrame(virtual ? null : registry(Registry.RUNTIME_CALLBACKS));
            builder.addFrame(
                    virtual && likely != null ? junctions.likelyStandard(frame.module(), likely, how.slot()) : null);
        } else if (how != null && set != null) {
            builder.addFrame(junctions.of(frame.module(), set, how));
            builder.addLikely(likely);
        }
        builder.finish();
    }

    /** A junction, which {@code filler} fills in once something leads to it. */
    Frame junction(LoadedModule module, Consumer<SiteBuilder> filler) {
        Frame junction = graph.newJunction(module);
        fillers.put(junction, filler);
        return junction;
    }

    private void fill(Frame junction, Consumer<SiteBuilder> filler) {
        junction.module().workers().run(worker -> {
            SiteBuilder builder = new SiteBuilder(this, Site.ofJunction(junction), worker);
            filler.accept(builder);
            builder.finish();
        });
    }

    /** {@code callees}, as called back by code that is not analysed. */
    Frame outside(Frame callees, FunctionModel caller) {
        Frame junction = outside.computeIfAbsent(callees, key -> junction(main, site -> site.addFrame(callees)));
        junction.markOutside();
        if (caller.source() != FunctionModel.Source.RUNTIME_DEFAULT) {
            junction.roots().add(Root.CALLBACK);
        }
        return junction;
    }

    /** The functions that a registration with an unknown argument may be given. */
    Frame unknownRoots(Callback.Kind kind) {
        return unknownRoots.computeIfAbsent(kind, key -> junction(main, site -> site.addFrame(junctions.anyFunction)));
    }

    /** The junction of everything that is ever registered there. */
    Frame registry(Registry registry) {
        return registries.computeIfAbsent(registry, key -> {
            Frame junction = graph.newJunction(main);
            return switch (key) {
                // C++ asks for std::terminate there. glibc lets the exception through, which no program counts on.
                case EXIT_HANDLERS, FORK_HANDLERS -> junction.markWide();
                case SIGNAL_HANDLERS -> junction.markInterrupts();
                default -> junction;
            };
        });
    }

    private Set<Frame> membersOf(Frame registry) {
        return registered.computeIfAbsent(registry, key -> new LinkedHashSet<>());
    }

    void register(Registry registry, @Nullable Frame frame) {
        if (frame != null) {
            require(frame);
            membersOf(registry(registry)).add(frame);
        }
    }

    void addRoot(@Nullable Frame frame, Root root) {
        if (frame != null) {
            require(frame);
            frame.roots().add(root);
        }
    }

    /** The frame of a function of {@code module}, or of one that it imports. */
    @Nullable
    Frame frameOf(LoadedModule module, long function) {
        Symbol imported = module.image().imports().at(function);
        return imported == null ? graph.frameAt(module, function) : definition(imported);
    }

    /** The frame that the loader binds {@code symbol} to, if it is in one of the modules. */
    @Nullable
    Frame definition(Symbol symbol) {
        Definition definition = binding.resolve(symbol);
        if (definition == null) {
            return null;
        }
        Frame frame = graph.frameAt(graph.modules.get(definition.file()), definition.address());
        return frame != null && definition.isResolver() ? choices.computeIfAbsent(frame, this::chosenBy) : frame;
    }

    /** The junction of the functions that an IFUNC resolver can return. */
    private Frame chosenBy(Frame resolver) {
        Code code = resolver.module().program().code();
        Resolution chosen = code.workers().with(worker -> IfuncResolvers.choices(resolver.function(), code, worker));
        return junction(resolver.module(), site -> {
            LongStream.of(chosen.callees()).forEach(site::addPointee);
            site.addFrame(chosen.rest() == Indirect.Rest.NONE ? null : junctions.anyFunction);
        });
    }

    /** The function of an earlier module that takes the place of one that {@code module} exports, if there is one. */
    @Nullable
    Frame replacement(LoadedModule module, long entry) {
        for (Symbol symbol :
                module == main ? List.<Symbol>of() : module.image().symbols().at(entry)) {
            Frame frame = symbol.exported() ? definition(symbol) : null;
            if (frame != null && frame.module() != module) {
                return frame;
            }
        }
        return null;
    }
}
