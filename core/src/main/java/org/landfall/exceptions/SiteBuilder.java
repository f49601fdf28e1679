package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Toolbox;
import org.landfall.elf.Symbol;
import org.landfall.exceptions.FunctionFacts.Choice;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Role;

/** Fills in one site from the functions and imports that it can call. */
final class SiteBuilder {
    private final Linker linker;
    private final Graph graph;
    private final TypeTable types;
    private final Site site;
    private final Unit unit;
    private final Toolbox tools;
    private final List<Frame> callees = new ArrayList<>(1);

    SiteBuilder(Linker linker, Site site, Toolbox tools) {
        this.linker = linker;
        this.graph = linker.graph;
        this.types = graph.types;
        this.site = site;
        this.unit = site.frame.unit();
        this.tools = tools;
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
            callees.add(callee);
        }
    }

    void addTypes(TypeSet thrown) {
        site.own = site.own.union(thrown);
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
            addRole(behaviour.role(), alone);
        } else if (imported == null) {
            addOwnFunction(callee);
            addCallbacks(behaviour);
        } else if (!addDefinition(imported, behaviour)) {
            addTypes(types.throwing(behaviour.thrown()));
            addTypes(behaviour.cancellable() && linker.cancels ? types.throwingForced() : TypeSet.EMPTY);
            addCallbacks(behaviour);
        }
    }

    private void addOwnFunction(long entry) {
        addFrame(graph.frameAt(unit, entry));
        addFrame(linker.replacement(unit, entry));
    }

    /** A function that is listed keeps its description, which is more exact than its code, unless it is replaced. */
    private boolean addDefinition(Symbol imported, Behaviour behaviour) {
        Frame definition = linker.definition(unit, imported);
        if (definition == null
                || (behaviour.source() == Behaviour.Source.LISTED && Linker.isRuntime(definition.unit()))) {
            return false;
        }
        addFrame(definition);
        return true;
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
            case END_CATCH -> addFrame(linker.destructors());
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
            linker.addDestructor(unit, unit.program().code().destination(choice.address(), tools));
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

    private @Nullable List<Choice> argument(int index) {
        return site.frame.isJunction() || index == Callback.ANY
                ? null
                : site.frame.facts().argument(site.block, index);
    }

    private void addCallbacks(Behaviour behaviour) {
        for (Callback callback : behaviour.callbacks()) {
            List<Choice> choices = argument(callback.argument());
            if (choices == null) {
                addUnknownCallback(callback.kind(), behaviour);
            } else {
                choices.forEach(choice -> addCallback(callback.kind(), choice.address()));
            }
        }
    }

    private void addCallback(Callback.Kind kind, long pointer) {
        long function = unit.program().code().destination(pointer, tools);
        if (kind != Callback.Kind.CALLS) {
            linker.addRoot(graph.frameAt(unit, function), kind);
        } else if (unit.image().imports().contains(function)) {
            addFrame(linker.anyFunction());
        } else {
            addFrame(graph.frameAt(unit, function));
        }
    }

    private void addUnknownCallback(Callback.Kind kind, Behaviour behaviour) {
        if (kind == Callback.Kind.CALLS) {
            addFrame(behaviour.source() == Behaviour.Source.LISTED ? linker.anyFunction() : linker.outside(behaviour));
        } else if (kind != Callback.Kind.MAIN && kind != Callback.Kind.INITIALISER && !isStartUp(behaviour)) {
            linker.addRoot(linker.unknownRoots(kind), kind);
        }
    }

    /** The start routine's other arguments are null in today's C libraries, or come from the loader. */
    private static boolean isStartUp(Behaviour behaviour) {
        return behaviour.callbacks().get(0).kind() == Callback.Kind.MAIN;
    }
}
