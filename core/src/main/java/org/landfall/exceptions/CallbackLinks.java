package org.landfall.exceptions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Function;
import org.landfall.exceptions.FunctionFacts.Choice;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Callback.Kind;
import org.landfall.runtime.Origin;

/** Links the functions that one site hands to a library: as its own callees, or as roots that run later. */
final class CallbackLinks {
    /** As in {@code std::__once_proxy}, which only calls what {@code std::call_once} left in a variable. */
    private static final int MAX_PROXY_BLOCKS = 3;

    private final Linker linker;
    private final SiteBuilder site;
    private final Frame caller;
    private final Unit unit;

    CallbackLinks(Linker linker, SiteBuilder site, Frame caller) {
        this.linker = linker;
        this.site = site;
        this.caller = caller;
        this.unit = caller.unit();
    }

    /** For an import that is only described, or a function of the unit itself. */
    void add(long callee, Behaviour behaviour) {
        Origin origin = unit.image().imports().contains(callee) ? Origin.PROGRAM : linker.originOf(unit, callee);
        // A call through a pointer reaches by itself every function that a callee could be given to call.
        boolean covered = caller.isJunction() && origin != Origin.PROGRAM;
        for (Callback callback : behaviour.callbacks()) {
            if (!covered || callback.kind() != Kind.CALLS) {
                add(callback, behaviour, origin == Origin.CXX_RUNTIME);
            }
        }
    }

    /** For an import whose code in the C++ runtime is analysed. That finds its virtual calls, but not its arguments. */
    void addGiven(Behaviour behaviour) {
        for (Callback callback : behaviour.callbacks()) {
            if (callback.kind() != Kind.VIRTUALS) {
                add(callback, behaviour, true);
            }
        }
    }

    private void add(Callback callback, Behaviour behaviour, boolean analysed) {
        List<Choice> choices = site.argument(callback.argument());
        if (choices == null) {
            addUnknown(callback.kind(), behaviour, analysed);
            return;
        }
        for (Choice choice : choices) {
            long function = site.destination(choice.address());
            if (callback.kind() == Kind.CALLS) {
                call(calleeFor(function), analysed);
            } else {
                keep(callback.kind(), linker.frameOf(unit, function));
            }
        }
    }

    /** An import is reached through a junction, which takes its description or its definition. */
    private @Nullable Frame calleeFor(long function) {
        if (unit.image().imports().contains(function)) {
            return linker.junction(unit, inner -> inner.addCallee(function, false));
        }
        Frame frame = linker.graph.frameAt(unit, function);
        return frame != null && isProxy(frame) && isProgram() ? linker.junctions.anyFunction : frame;
    }

    private boolean isProxy(Frame frame) {
        Function function = frame.function();
        return linker.originOf(frame) == Origin.CXX_RUNTIME
                && function.blockCount() <= MAX_PROXY_BLOCKS
                && function.indirectBlocks().length > 0;
    }

    private boolean isProgram() {
        return linker.originOf(caller) == Origin.PROGRAM;
    }

    /** Code of the runtime that is analysed makes the call itself, so that its own pads see the exception. */
    private void call(@Nullable Frame callback, boolean analysed) {
        if (analysed) {
            linker.register(Registry.RUNTIME_CALLBACKS, callback);
        } else {
            site.addFrame(callback);
        }
    }

    private void keep(Kind kind, @Nullable Frame callback) {
        switch (kind) {
            case NEW_HANDLER -> linker.register(Registry.ALLOCATORS, callback);
            case HANDLER -> linker.addRoot(callback, Root.CALLBACK);
            case UNEXPLAINED -> {
                site.addFrame(callback);
                linker.addRoot(callback, Root.CALLBACK);
            }
            case SIGNAL -> {
                linker.addRoot(callback, Root.SIGNAL);
                linker.register(Registry.SIGNAL_HANDLERS, callback);
            }
            default -> linker.addRoot(callback, Root.valueOf(kind.name()));
        }
    }

    private void addUnknown(Kind kind, Behaviour behaviour, boolean analysed) {
        Frame any = linker.junctions.anyFunction;
        if (kind == Kind.VIRTUALS) {
            site.addFrame(linker.outside(linker.junctions.standardVirtuals(StandardVirtuals.ANY_SLOT), behaviour));
        } else if (kind == Kind.CALLS && !isProgram()) {
            // The runtime passes on what it was given.
            site.addFrame(analysed ? null : linker.registry(Registry.RUNTIME_CALLBACKS));
        } else if (kind == Kind.CALLS) {
            call(
                    analysed || behaviour.source() == Behaviour.Source.LISTED ? any : linker.outside(any, behaviour),
                    analysed);
        } else if (isProgram() && kind != Kind.UNEXPLAINED && !isStartUp(behaviour) && !forwards(kind)) {
            keep(kind, linker.unknownRoots(kind));
        }
    }

    /** Whether the caller is described as making this registration itself, so that its own callers give the function. */
    private boolean forwards(Kind kind) {
        Behaviour own = caller.isJunction()
                ? null
                : unit.behaviours().at(caller.function().entry());
        return own != null && own.callbacks().stream().anyMatch(callback -> callback.kind() == kind);
    }

    /** The start routine's other arguments are null in today's C libraries, or come from the loader. */
    private static boolean isStartUp(Behaviour behaviour) {
        return behaviour.callbacks().get(0).kind() == Kind.MAIN;
    }
}
