package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Toolbox;
import org.landfall.elf.Symbol;
import org.landfall.exceptions.FunctionFacts.Choice;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;

/** Fills in one site from the functions and imports that it can call. */
final class SiteBuilder {
    private final Linker linker;
    private final Graph graph;
    private final TypeTable types;
    private final Site site;
    private final Unit unit;
    private final Toolbox tools;
    private final CallbackLinks callbacks;
    private final List<Frame> callees = new ArrayList<>(1);

    SiteBuilder(Linker linker, Site site, Toolbox tools) {
        this.linker = linker;
        this.graph = linker.graph;
        this.types = graph.types;
        this.site = site;
        this.unit = site.frame.unit();
        this.tools = tools;
        callbacks = new CallbackLinks(linker, this, site.frame);
    }

    /** Adds the site to the graph, unless it is a call that nothing can come out of. */
    void finish() {
        boolean plain = site.kind == Site.Kind.CALL || site.kind == Site.Kind.EXTERNAL;
        if (!plain || !callees.isEmpty() || !site.own.isEmpty()) {
            site.callees = callees.toArray(site.callees);
            graph.add(site);
        }
    }

    void addFrame(@Nullable Frame callee) {
        if (callee != null) {
            linker.require(callee);
            callees.add(callee);
        }
    }

    void addTypes(TypeSet thrown) {
        site.own = site.own.union(thrown);
    }

    /** Adds what a call of {@code pointer} arrives at. */
    void addPointee(long pointer) {
        addCallee(destination(pointer), false);
    }

    long destination(long pointer) {
        return unit.program().code().destination(pointer, tools);
    }

    /** @param alone whether the site calls nothing else, so that the callee's role is the site's */
    void addCallee(long callee, boolean alone) {
        Behaviour behaviour = unit.behaviours().at(callee);
        Symbol imported = unit.image().imports().at(callee);
        if (imported != null && alone) {
            site.kind = Site.Kind.EXTERNAL;
        }
        if (behaviour == null) {
            addOwnFunction(callee);
        } else if (behaviour.role() != Role.NONE) {
            if (unit.followsExceptions() || behaviour.role() == Role.START_THREAD) {
                addRole(behaviour.role(), alone);
            }
            addDescription(callee, behaviour);
        } else if (imported != null) {
            addImport(callee, imported, behaviour);
        } else if (isDescribed(linker.originOf(unit, callee), behaviour)) {
            addFrame(linker.replacement(unit, callee));
            addDescription(callee, behaviour);
        } else {
            addOwnFunction(callee);
            callbacks.add(callee, behaviour);
        }
    }

    private void addOwnFunction(long entry) {
        addFrame(linker.originOf(unit, entry) == Origin.C_RUNTIME ? null : graph.frameAt(unit, entry));
        addFrame(linker.replacement(unit, entry));
    }

    /** A listed function of the runtime keeps its description, which is more exact, unless exceptions pass its pads. */
    private static boolean isDescribed(Origin origin, Behaviour behaviour) {
        boolean listed = behaviour.source() == Behaviour.Source.LISTED && !behaviour.callsBack();
        return origin == Origin.C_RUNTIME || (origin == Origin.CXX_RUNTIME && listed);
    }

    private void addImport(long callee, Symbol imported, Behaviour behaviour) {
        Frame definition = behaviour.source() == Behaviour.Source.DECLARED ? null : linker.definition(unit, imported);
        if (definition == null || isDescribed(linker.originOf(definition), behaviour)) {
            addDescription(callee, behaviour);
            return;
        }
        addFrame(definition);
        if (linker.originOf(definition) == Origin.CXX_RUNTIME) {
            callbacks.addGiven(behaviour);
        }
    }

    private void addDescription(long callee, Behaviour behaviour) {
        if (unit.followsExceptions()) {
            addTypes(types.throwing(behaviour.thrown()));
            addTypes(behaviour.cancellable() && linker.cancels ? types.throwingForced() : TypeSet.EMPTY);
        }
        addFrame(behaviour.allocates() ? linker.registry(Registry.ALLOCATORS) : null);
        addFrame(behaviour.cancellable() && linker.hasCustomStreams ? linker.junctions.anyFunction : null);
        callbacks.add(callee, behaviour);
    }

    private void addRole(Role role, boolean alone) {
        switch (role) {
            case THROW -> addThrow(alone);
            case RAISE -> become(Site.Kind.THROW, alone, types.unknown);
            case RETHROW -> become(Site.Kind.RETHROW, alone, alone ? TypeSet.EMPTY : types.unknown);
            case RETHROW_POINTER -> become(Site.Kind.RETHROW_POINTER, alone, alone ? TypeSet.EMPTY : types.unknown);
            case RESUME -> become(Site.Kind.RESUME, alone, TypeSet.EMPTY);
            case CAPTURE -> become(Site.Kind.CAPTURE, alone, TypeSet.EMPTY);
            case MAKE_POINTER -> graph.pointed = graph.pointed.union(thrownTypes(false));
            case END_CATCH -> addFrame(linker.registry(Registry.DESTRUCTORS));
            case START_THREAD ->
                Roots.addThreads(linker, unit, linker.junctions.virtualsOf(unit).untypedThreadEntries());
            case FORCE_UNWIND -> addTypes(types.throwingForced());
            case CALL_UNEXPECTED -> addTypes(linker.replacesUnexpected ? types.unknown : TypeSet.EMPTY);
            default -> {}
        }
    }

    private void become(Site.Kind kind, boolean alone, TypeSet thrown) {
        site.kind = alone ? kind : site.kind;
        addTypes(thrown);
    }

    private void addThrow(boolean alone) {
        become(Site.Kind.THROW, alone, thrownTypes(true));
    }

    /** Reads the type and destructor arguments. With {@code byPath}, types that depend on the path go aside. */
    private TypeSet thrownTypes(boolean byPath) {
        List<Choice> destructors = argument(FunctionFacts.DESTRUCTOR_ARGUMENT);
        for (Choice choice : destructors == null ? List.<Choice>of() : destructors) {
            linker.register(Registry.DESTRUCTORS, linker.frameOf(unit, destination(choice.address())));
        }
        List<Choice> descriptors = argument(FunctionFacts.TYPE_ARGUMENT);
        TypeSet always = descriptors == null ? types.unknown : TypeSet.EMPTY;
        List<Site.Conditional> conditional = new ArrayList<>();
        for (Choice choice : descriptors == null ? List.<Choice>of() : descriptors) {
            TypeSet type = types.throwing(types.at(unit, choice.address()));
            if (byPath && choice.source() >= 0) {
                conditional.add(new Site.Conditional(choice.source(), type));
            } else {
                always = always.union(type);
            }
        }
        site.conditional = List.copyOf(conditional);
        return always;
    }

    /** The values of an argument of the call, or null if they are not known. */
    @Nullable
    List<Choice> argument(int index) {
        return site.frame.isJunction() || index == Callback.ANY
                ? null
                : site.frame.facts().argument(site.block, index);
    }
}
