package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Role;
import org.landfall.support.Worklist;

/** The functions that the loader and the runtime start, with none of the program's frames to return to. */
final class Callbacks {
    private static final int STOP_FUNCTION_ARGUMENT = 1;
    private static final Set<Callback.Kind> RUN_LATER = Set.of(
            Callback.Kind.MAIN,
            Callback.Kind.INITIALISER,
            Callback.Kind.THREAD,
            Callback.Kind.AT_EXIT,
            Callback.Kind.AT_FORK,
            Callback.Kind.SIGNAL);

    /** What one call starts; with {@code any}, also any function whose address is taken. */
    record Started(List<Frame> frames, boolean any) {}

    private record Call(Frame frame, int block, long callee) {}

    private static final Started NOTHING = new Started(List.of(), false);

    private final ExceptionFlow flow;
    private final Map<Call, Started> known = new HashMap<>();

    Callbacks(ExceptionFlow flow) {
        this.flow = flow;
    }

    /** The functions and sets of targets that the exception flow takes for the outermost frame of some stack. */
    List<Frame> outermost(LoadedModule module) {
        List<Frame> frames = Worklist.reach(
                flow.frames(module),
                (frame, next) -> frame.callers().stream()
                        .map(Site::frame)
                        .filter(Frame::isJunction)
                        .forEach(next));
        return frames.stream()
                .filter(frame -> frame.roots().stream().anyMatch(root -> root != Root.UNCALLED))
                .filter(frame ->
                        frame.isJunction() || isCode(module, frame.function().entry()))
                .toList();
    }

    /** A function of the runtime is not, since its rule stands for it. */
    private static boolean isCode(LoadedModule module, long entry) {
        return module.models().roleAt(entry) == Role.NONE;
    }

    List<Frame> addressTaken(LoadedModule module) {
        return framesAt(module, module.targets().anyFunction().members());
    }

    List<Frame> framesAt(LoadedModule module, long... entries) {
        return Arrays.stream(entries)
                .filter(entry -> isCode(module, entry))
                .mapToObj(entry -> flow.frameAt(module, entry))
                .filter(Objects::nonNull)
                .toList();
    }

    Started startedBy(Frame frame, int block, long callee) {
        FunctionModel model = frame.module().models().at(callee);
        List<Callback> callbacks = model == null ? List.of() : later(model, frame.module(), callee);
        if (callbacks.isEmpty()) {
            return NOTHING;
        }
        return known.computeIfAbsent(
                new Call(frame, block, callee),
                call -> frame.module().workers().with(worker -> read(call, callbacks, worker)));
    }

    private static List<Callback> later(FunctionModel model, LoadedModule module, long callee) {
        if (module.image().nameAt(callee).equals("_Unwind_ForcedUnwind")) {
            return List.of(new Callback(Callback.Kind.CALLS, STOP_FUNCTION_ARGUMENT));
        }
        return model.callbacks().stream()
                .filter(callback -> RUN_LATER.contains(callback.kind()))
                .toList();
    }

    private Started read(Call call, List<Callback> callbacks, WorkerContext worker) {
        LoadedModule module = call.frame().module();
        FunctionValues values =
                new FunctionValues(module.program().code(), call.frame().function(), worker);
        boolean isStartUp = callbacks.get(0).kind() == Callback.Kind.MAIN;
        List<Frame> frames = new ArrayList<>();
        boolean any = false;
        for (Callback callback : callbacks) {
            long[] entries = argument(values, call, callback.argument(), worker);
            List<Frame> named = entries == null ? List.of() : framesAt(module, entries);
            frames.addAll(named);
            any |= entries == null && !isStartUp;
            if (isStartUp && callback.kind() == Callback.Kind.INITIALISER && named.isEmpty()) {
                // Since glibc 2.34 the argument is null, and the start routine runs the initialisers itself.
                frames.addAll(framesAt(module, module.image().initialisers()));
            }
        }
        return new Started(frames, any);
    }

    /** Null if the values are not known. */
    private static long @Nullable [] argument(FunctionValues values, Call call, int index, WorkerContext worker) {
        if (index == Callback.ANY) {
            return null;
        }
        Code code = call.frame().module().program().code();
        List<FunctionEhInfo.Choice> choices =
                FunctionEhInfo.choices(code, call.frame().function(), values, call.block(), index);
        return choices == null
                ? null
                : choices.stream()
                        .mapToLong(each -> code.destination(each.address(), worker))
                        .toArray();
    }
}
