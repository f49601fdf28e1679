package org.landfall.exceptions.conditions;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.query.Effects;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.conditions.Guard.Demand;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.exceptions.pads.FunctionEhInfo.Choice;
import org.landfall.exceptions.symbolic.ArmedStreams;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.PathCondition;
import org.landfall.exceptions.symbolic.Snapshot;
import org.landfall.exceptions.symbolic.Substitution;
import org.landfall.exceptions.symbolic.Symbolism;
import org.landfall.rtti.Type;
import org.landfall.runtime.ErrorModel;
import org.landfall.runtime.ErrorModel.Meaning;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.support.IntWorklist;
import org.landfall.values.Bits;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Gives each throw its guard, and restates a callee's guard at a call. Null stands for a guard that is refuted. */
public final class Conditions {
    private static final int MAX_ATOMS = 8;
    private static final int MAX_DEPTH = 9;
    private static final int CALLS_TO_REFUTE = 64;

    /** One of more targets than this will nearly always throw under any arguments. */
    private static final int MAX_GUARDED_TARGETS = 4;

    /** No field lies this far into a record, so an address with such an offset is one of the callee's own file. */
    private static final long MAX_FIELD_OFFSET = 0x1000;

    private final Graph graph;
    private final LibraryCode library;
    private final boolean armsStreams;
    private final SiteStates states;
    private final Map<LoadedModule, Symbolism> symbols = new HashMap<>();

    public Conditions(Graph graph, LibraryCode library) {
        this.graph = graph;
        this.library = library;
        graph.modules.forEach(
                module -> symbols.put(module, new Symbolism(module.program().code())));
        armsStreams = graph.frames.stream()
                .filter(frame -> isRead(frame) && !library.isRuntime(frame))
                .anyMatch(Conditions::armsStream);
        BitSet sites = new BitSet();
        states = new SiteStates(graph, passedFrames(sites), site -> sites.get(site.id()), Conditions::isRead);
    }

    /** How many sites have conditions that are known. */
    int siteCount() {
        return states.count();
    }

    /** The frames that a tracked exception can pass. The sites that it can come out of are added to {@code sites}. */
    private List<Frame> passedFrames(BitSet sites) {
        IntWorklist frames = new IntWorklist(new BitSet());
        Consumer<Site> comesOut = site -> {
            sites.set(site.id(), site.kind() != Site.Kind.TRAP);
            frames.add(site.frame().id());
        };
        graph.frames.stream()
                .flatMap(frame -> frame.sites().stream())
                .filter(site -> hasConditions(site) || callsStream(site))
                .forEach(comesOut);
        frames.drain(id -> graph.frames.get(id).callers(Tier.LIKELY).forEach(comesOut));
        // A library in C only passes on what its callbacks throw.
        Set<LoadedModule> throwing = graph.modules.stream()
                .filter(module -> module == graph.modules.get(0)
                        || module.models().anyHas(Role.THROW)
                        || module.models().anyHas(Role.RESUME))
                .collect(Collectors.toSet());
        return frames.items()
                .intStream()
                .filter(reachedByProgram()::get)
                .mapToObj(graph.frames::get)
                .filter(frame -> throwing.contains(frame.module()))
                .toList();
    }

    /** Most of a library is linked only because a pointer may lead to it. */
    private BitSet reachedByProgram() {
        BitSet reached = new BitSet();
        IntWorklist frames = new IntWorklist(reached);
        graph.framesOf(graph.modules.get(0)).stream()
                .filter(frame -> !library.isRuntime(frame))
                .forEach(frame -> frames.add(frame.id()));
        frames.drain(id -> graph.frames.get(id).sites().stream()
                .flatMap(site -> Stream.of(site.callees(Tier.LIKELY)))
                .forEach(callee -> frames.add(callee.id())));
        return reached;
    }

    /** In the compiled library, only the exceptions that it documents have conditions that matter. */
    private boolean hasConditions(Site site) {
        boolean isRuntime = library.isRuntime(site.frame());
        if (site.kind().isThrow() && !isRuntime) {
            return true;
        }
        return Arrays.stream(site.own(block -> true).ids())
                .mapToObj(graph.types::byId)
                .filter(type -> isTracked(site, type))
                .anyMatch(type -> !isRuntime || library.meaningAt(site, type) != Meaning.STREAM);
    }

    /** A stream is told to throw in the program's code. */
    private boolean callsStream(Site site) {
        return armsStreams
                && !site.frame().isJunction()
                && !library.isRuntime(site.frame())
                && Stream.of(site.callees()).anyMatch(callee -> library.isRuntime(callee) && isOfStream(callee));
    }

    private static boolean armsStream(Frame frame) {
        return frame.sites().stream().anyMatch(site -> ArmedStreams.mayArm(LibraryCode.calleeOf(site)))
                && frame.module()
                        .workers()
                        .with(worker -> ArmedStreams.isArmedIn(
                                new Effects(frame.module().program().code(), frame.function(), worker)));
    }

    private static boolean isRead(Frame frame) {
        if (frame.isJunction()) {
            return false;
        }
        FunctionModels models = frame.module().models();
        long entry = frame.function().entry();
        return models.roleAt(entry) == Role.NONE && models.originOf(entry) != Origin.C_RUNTIME;
    }

    /** What nearly every call can throw is not worth its conditions. */
    boolean isTracked(Site site, Type type) {
        if (type.isUnknown() || graph.types.forced.contains(type.id())) {
            return false;
        } else if (library.isRuntime(site.frame())
                && site.kind() != Site.Kind.RETHROW
                && site.kind() != Site.Kind.RETHROW_POINTER) {
            ErrorModel model = ErrorModel.of(type.name());
            return !model.sources().isEmpty()
                    || model.meaning() == Meaning.PRECONDITION
                    || model.meaning() == Meaning.PATTERN;
        }
        Meaning meaning = library.meaningAt(site, type);
        return meaning != Meaning.ALLOCATION && meaning != Meaning.INNER;
    }

    /** The guard of an exception that starts at the site. */
    synchronized @Nullable Guard start(Site site, Type type) {
        Guard guard = cross(
                site,
                new Guard(PathCondition.TRUE, demandOf(site, type)),
                site.frame().module());
        Snapshot state = guard == null || states.lacks(site) ? null : states.at(site);
        if (state != null
                && (site.kind() == Site.Kind.RETHROW
                        ? Idioms.isBeforeCoroutineStarts(state)
                        : Idioms.isRegexLimit(site))) {
            return null;
        } else if (guard == null || state == null || site.kind() != Site.Kind.THROW) {
            return guard;
        }
        return kept(site, whereThrown(site, state, type), guard.demand());
    }

    private Demand demandOf(Site site, Type type) {
        boolean rethrows = site.kind() == Site.Kind.RETHROW;
        if (rethrows && library.isRuntime(site.frame()) && isOfStream(site.frame())) {
            return new Demand.Armed(null);
        }
        Meaning meaning = library.meaningAt(site, type);
        boolean isAgain = site.kind() == Site.Kind.RETHROW_POINTER
                || (rethrows && (meaning == Meaning.PRECONDITION || !library.holds(site.frame())));
        return switch (isAgain ? Meaning.NONE : meaning) {
            case PRECONDITION ->
                new Demand.Unchecked(List.of(), true, ErrorModel.of(type.name()).isFlagged());
            case PATTERN -> new Demand.Computed(type.name().contains("regex_error"));
            case STREAM -> new Demand.Armed(null);
            default -> new Demand.None();
        };
    }

    /** A stream catches whatever its buffer throws, and passes it on only if it was told to throw. */
    private static boolean isOfStream(Frame frame) {
        String name = LibraryCode.nameOf(frame);
        return name.isEmpty()
                || name.contains("stream")
                || name.contains("basic_ios")
                || name.matches("_ZNS[io].*|_ZSt.*RS[io].*");
    }

    /** Several throw expressions may share one call, and differ in the descriptor that they give it. */
    private PathCondition whereThrown(Site site, Snapshot state, Type type) {
        List<Choice> choices = site.frame().ehInfo().argument(site.block(), FunctionEhInfo.TYPE_ARGUMENT);
        if (choices == null || choices.size() == 1) {
            return state.path();
        }
        Term given = state.argument(FunctionEhInfo.TYPE_ARGUMENT);
        PathCondition either = PathCondition.FALSE;
        for (Choice choice : choices) {
            if (graph.types.at(site.frame().module(), choice.address()).id() == type.id()) {
                either = either.or(state.path()
                        .assuming(Terms.compare(Kind.EQUAL, given, Terms.constant(choice.address()), Long.SIZE), true));
            }
        }
        return either;
    }

    /** The guard at a call, for an exception that leaves a function of {@code module} under {@code below}. */
    synchronized @Nullable Guard cross(Site site, Guard below, LoadedModule module) {
        Guard given = module == site.frame().module() ? below : withoutAddresses(below);
        if (site.frame().isJunction()) {
            boolean isNarrow = site.frame().isOnlyLikely() && site.callees(Tier.LIKELY).length <= MAX_GUARDED_TARGETS;
            return isNarrow ? given : given.weakest();
        } else if (given.demand() instanceof Demand.Computed
                && site.frame().function().isOpen(site.block())) {
            // A pattern is compiled by direct calls. What is thrown behind a pointer comes from matching.
            return null;
        } else if (states.lacks(site)) {
            return withoutState(site, given);
        }
        Snapshot state = states.at(site);
        if (state == null) {
            return null;
        }
        // A library passes arguments of its own to the functions that it is given.
        Guard called = callsBack(site) ? given.weakest() : given;
        Substitution restated = new Substitution(state, symbolsOf(site));
        PathCondition path = state.path().and(called.condition(), restated);
        Demand demand = path.isFalse()
                ? null
                : new Demands(site, state, restated, symbolsOf(site), library).after(called.demand());
        return demand == null ? null : kept(site, path, demand);
    }

    private @Nullable Guard withoutState(Site site, Guard below) {
        return below.needsArmedStream() && !library.isRuntime(site.frame()) ? null : below.weakest();
    }

    private static boolean callsBack(Site site) {
        Frame frame = site.frame();
        FunctionModel model = frame.module().models().at(frame.function().onlyCallee(site.block()));
        return model != null && model.source() == FunctionModel.Source.LISTED && model.callsBack();
    }

    private Symbolism symbolsOf(Site site) {
        return Objects.requireNonNull(symbols.get(site.frame().module()));
    }

    private @Nullable Guard kept(Site site, PathCondition path, Demand demand) {
        Symbolism own = symbolsOf(site);
        return path.isFalse() ? null : new Guard(path.keeping(atoms -> outward(atoms, own)), demand);
    }

    private static List<Atom> outward(List<Atom> atoms, Symbolism symbols) {
        List<Atom> kept = new ArrayList<>(atoms);
        kept.removeIf(atom -> atom.condition.depth() > MAX_DEPTH || !symbols.isOutward(atom.condition));
        while (kept.size() > MAX_ATOMS) {
            kept.remove(PathCondition.leastUseful(kept));
        }
        return kept;
    }

    private static Guard withoutAddresses(Guard guard) {
        UnaryOperator<List<Atom>> portable = atoms ->
                atoms.stream().filter(atom -> !namesAddress(atom.condition)).toList();
        return new Guard(guard.condition().keeping(portable), guard.demand());
    }

    private static boolean namesAddress(Term term) {
        if (term.is(Kind.CONSTANT)) {
            return term.number() >= MAX_FIELD_OFFSET && !Bits.isLow(term.number()) && term.number() < Integer.MAX_VALUE;
        }
        boolean isUnary = term.is(Kind.CONTENT) || term.is(Kind.SIGN_EXTEND);
        return term.depth() > 0 && (namesAddress(term.left()) || (!isUnary && namesAddress(term.right())));
    }

    /** Whether some caller lets a guard of the frame hold, as far as the nearest calls show. */
    boolean mayHold(Frame frame, Guard guard) {
        record Step(Frame frame, Guard guard) {}
        Deque<Step> pending = new ArrayDeque<>(List.of(new Step(frame, guard)));
        int left = CALLS_TO_REFUTE;
        for (Step step = pending.poll(); step != null; step = pending.poll()) {
            List<Site> callers = step.frame().callers(Tier.LIKELY);
            left -= callers.size();
            boolean isDecided = step.guard().equals(Guard.ALWAYS)
                    || callers.isEmpty()
                    || !step.frame().roots().isEmpty()
                    || left < 0;
            if (isDecided && !step.guard().needsArmedStream()) {
                return true;
            }
            for (Site caller : left < 0 ? List.<Site>of() : callers) {
                Guard above = cross(caller, step.guard(), step.frame().module());
                if (above != null) {
                    pending.add(new Step(caller.frame(), above));
                }
            }
        }
        return false;
    }
}
