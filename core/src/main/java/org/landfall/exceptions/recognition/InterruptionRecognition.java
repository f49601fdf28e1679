package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.runtime.Trait;
import org.landfall.values.Point;
import org.landfall.values.Value;

/**
 * Finds out whether a program means to unwind from a signal: it installs a handler that throws or exits its thread, or
 * it makes cancellation asynchronous. The exception tables do not say so where each of their ranges holds a call.
 */
final class InterruptionRecognition {
    private static final int SIGNAL_ARGUMENT = 0;
    private static final int HANDLER_ARGUMENT = 1;

    /** SIGILL, SIGTRAP, SIGBUS, SIGFPE and SIGSEGV, which an instruction raises itself. */
    private static final Set<Long> TRAPS = Set.of(4L, 5L, 7L, 8L, 11L);

    /** A throw that lies deeper below a handler is more likely to be an accident of a shared helper. */
    private static final int MAX_CALL_DEPTH = 2;

    private static final Set<Role> UNWINDING =
            EnumSet.of(Role.THROW, Role.RETHROW_POINTER, Role.RAISE, Role.FORCE_UNWIND);

    private final CodeProbe probe;
    private Interruptions found = Interruptions.NONE;

    private InterruptionRecognition(CodeProbe probe) {
        this.probe = probe;
    }

    static Interruptions run(CodeProbe probe) {
        InterruptionRecognition recognition = new InterruptionRecognition(probe);
        for (FunctionCfg function : probe.program.functions()) {
            for (int block = 0; block < function.blockCount(); block++) {
                FunctionModel model = probe.models.at(function.onlyCallee(block));
                if (model != null && probe.models.originOf(function.entry()) == Origin.PROGRAM) {
                    recognition.examine(new CodeProbe.Transfer(function, block), model);
                }
            }
        }
        return recognition.found;
    }

    private void examine(CodeProbe.Transfer call, FunctionModel model) {
        if (model.has(Trait.CANCELS_ANYWHERE)
                && probe.at(call).argument(0).number().orElse(1) != 0) {
            found = Interruptions.ANYWHERE;
        }
        for (Callback callback : model.callbacks()) {
            if (callback.kind() == Callback.Kind.SIGNAL && found != Interruptions.ANYWHERE) {
                examineHandlers(call, callback.argument() == Callback.ANY);
            }
        }
    }

    private void examineHandlers(CodeProbe.Transfer call, boolean inStructure) {
        Point point = probe.at(call);
        Value argument = point.argument(HANDLER_ARGUMENT);
        Value handler = inStructure ? point.pointee(argument) : argument;
        List<Long> handlers = new ArrayList<>(functionsIn(handler));
        if (inStructure) {
            handlers.add(
                    probe.program.image().pointerAt(argument.number().orElse(0)).orElse(0));
        }
        for (int parameter : probe.parametersIn(handler)) {
            probe.callsTo(call.caller())
                    .forEach(
                            outer -> handlers.addAll(functionsIn(probe.at(outer).argument(parameter))));
        }
        if (handlers.stream().anyMatch(entry -> unwinds(entry, MAX_CALL_DEPTH))) {
            boolean traps =
                    TRAPS.contains(point.argument(SIGNAL_ARGUMENT).number().orElse(0));
            found = traps ? Interruptions.AT_TRAPS : Interruptions.ANYWHERE;
        }
    }

    private List<Long> functionsIn(Value value) {
        return CodeProbe.alternatives(value).stream()
                .map(term -> probe.functionIn(value.with(term)))
                .toList();
    }

    private boolean unwinds(long entry, int depth) {
        return probe.models.originOf(entry) == Origin.PROGRAM
                && probe.callees(entry).stream()
                        .anyMatch(callee -> UNWINDING.contains(probe.models.roleAt(callee))
                                || (depth > 0 && unwinds(callee, depth - 1)));
    }
}
