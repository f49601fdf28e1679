package org.landfall.exceptions.link;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.pads.FunctionEhInfo.Choice;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Callback.Kind;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Origin;

/** Links the functions that one site hands to a library: as its own callees, or as roots that run later. */
final class CallbackLinks {
    /** As in {@code std::__once_proxy}, which only calls what {@code std::call_once} left in a variable. */
    private static final int MAX_PROXY_BLOCKS = 3;

    private final Linker linker;
    private final SiteBuilder site;
    private final Frame caller;
    private final LoadedModule module;

    CallbackLinks(Linker linker, SiteBuilder site, Frame caller) {
        this.linker = linker;
        this.site = site;
        this.caller = caller;
        this.module = caller.module();
    }

    /** For an import that is only described, or a function of the module itself. */
    void add(long callee, FunctionModel model) {
        Origin origin = module.image().imports().contains(callee) ? Origin.PROGRAM : linker.originOf(module, callee);
        // A call through a pointer reaches by itself every function that a callee could be given to call.
        boolean covered = caller.isJunction() && origin != Origin.PROGRAM;
        for (Callback callback : model.callbacks()) {
            if (!covered || callback.kind() != Kind.CALLS) {
                add(callback, model, origin == Origin.CXX_RUNTIME);
            }
        }
    }

    /** For an import whose code in the C++ runtime is analysed. That finds its virtual calls, but not its arguments. */
    void addGiven(FunctionModel model) {
        for (Callback callback : model.callbacks()) {
            if (callback.kind() != Kind.VIRTUALS) {
                add(callback, model, true);
            }
        }
    }

    /** For an import that takes the place of one of the C library, and is likely to pass its arguments on to that. */
    void addRegistrations(FunctionModel model) {
        model.callbacks().stream().filter(Callback::isRegistration).forEach(callback -> add(callback, model, false));
    }

    private void add(Callback callback, FunctionModel model, boolean analysed) {
        List<Choice> choices = site.argument(callback.argument());
        if (choices == null) {
            addUnknown(callback.kind(), model, analysed);
            addLikely(callback, analysed);
            return;
        }
        for (Choice choice : choices) {
            long function = site.destination(choice.address());
            if (callback.kind() == Kind.CALLS) {
                Frame callee = calleeFor(function);
                call(callee, analysed);
                if (callee != null && callee.isJunction()) {
                    addLikely(callback, analysed);
                }
            } else {
                keep(callback.kind(), linker.frameOf(module, function));
            }
        }
    }

    /** Where the argument is no constant, or is a proxy, tracing may know what it stands for. */
    private void addLikely(Callback callback, boolean analysed) {
        LikelyTargets traced = callback.argument() == Callback.ANY || !isProgram() ? null : site.likelyTargets();
        if (traced != null && callback.kind() == Kind.CALLS) {
            call(linker.junctions.likely(module, traced), analysed);
        } else if (traced != null && callback.kind() == Kind.THREAD) {
            Arrays.stream(traced.own().members()).forEach(entry -> keep(Kind.THREAD, linker.frameOf(module, entry)));
        }
    }

    /** An import is reached through a junction, which takes its description or its definition. */
    private @Nullable Frame calleeFor(long function) {
        if (module.image().imports().contains(function)) {
            return linker.junction(module, inner -> inner.addCallee(function, false));
        }
        Frame frame = linker.graph.frameAt(module, function);
        return frame != null && isProxy(frame) && isProgram() ? linker.junctions.anyFunction : frame;
    }

    private boolean isProxy(Frame frame) {
        FunctionCfg function = frame.function();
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
            case MAIN -> linker.addRoot(callback, Root.MAIN);
            case INITIALISER -> linker.addRoot(callback, Root.INITIALISER);
            case THREAD -> linker.addRoot(callback, Root.THREAD);
            case AT_EXIT, AT_FORK -> {
                linker.addRoot(callback, Root.AT_EXIT);
                linker.register(kind == Kind.AT_EXIT ? Registry.EXIT_HANDLERS : Registry.FORK_HANDLERS, callback);
            }
            case CALLS, VIRTUALS -> throw new IllegalArgumentException("a callback of kind " + kind + " is not kept");
        }
    }

    private void addUnknown(Kind kind, FunctionModel model, boolean analysed) {
        Frame any = linker.junctions.anyFunction;
        if (kind == Kind.VIRTUALS) {
            site.addFrame(linker.outside(linker.junctions.standardVirtuals(StandardVirtuals.ANY_SLOT), model));
        } else if (kind == Kind.CALLS && !isProgram()) {
            // The runtime passes on what it was given.
            site.addFrame(analysed ? null : linker.registry(Registry.RUNTIME_CALLBACKS));
        } else if (kind == Kind.CALLS) {
            call(
                    analysed || model.source() == FunctionModel.Source.LISTED ? any : linker.outside(any, model),
                    analysed);
        } else if (isProgram() && kind != Kind.UNEXPLAINED && !isStartUp(model) && !forwards(kind)) {
            keep(kind, linker.unknownRoots(kind));
        }
    }

    /**
     * Whether the caller is described as making this registration itself, so that its own callers give the function.
     */
    private boolean forwards(Kind kind) {
        FunctionModel own = caller.isJunction()
                ? null
                : module.models().at(caller.function().entry());
        return own != null && own.callbacks().stream().anyMatch(callback -> callback.kind() == kind);
    }

    /** The start routine's other arguments are null in today's C libraries, or come from the loader. */
    private static boolean isStartUp(FunctionModel model) {
        return model.callbacks().get(0).kind() == Kind.MAIN;
    }
}
