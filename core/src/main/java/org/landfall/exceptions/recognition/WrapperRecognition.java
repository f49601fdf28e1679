package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.image.Symbol;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Role;
import org.landfall.values.Value;

/**
 * Recognises small functions that only register their parameter, such as the {@code atexit} that the C library links
 * into each program. Their callers know which function is registered, and they do not.
 */
final class WrapperRecognition {
    private static final int MAX_BLOCKS = 4;

    private WrapperRecognition() {}

    static void run(CodeProbe probe) {
        for (FunctionCfg function : probe.program.functions()) {
            if (function.blockCount() <= MAX_BLOCKS && probe.models.at(function.entry()) == null) {
                List<Transfer> calls = probe.callsIn(function.entry());
                if (calls.size() == 1) {
                    recognise(probe, calls.get(0));
                }
            }
        }
    }

    private static void recognise(CodeProbe probe, Transfer call) {
        FunctionModel callee = probe.models.at(call.callee());
        if (callee == null || callee.callbacks().isEmpty() || isExported(probe, call.caller())) {
            return;
        }
        List<Callback> forwarded = new ArrayList<>();
        for (Callback callback : callee.callbacks()) {
            if (!callback.isRegistration() || callback.argument() == Callback.ANY) {
                return;
            }
            Value argument = probe.at(call).argument(callback.argument());
            Set<Integer> parameters = probe.parametersIn(argument);
            if (parameters.size() != 1 || CodeProbe.alternatives(argument).size() != 1) {
                return;
            }
            forwarded.add(new Callback(callback.kind(), parameters.iterator().next()));
        }
        probe.models.recognise(
                call.caller(),
                new FunctionModel(
                        Role.NONE, true, List.of(), forwarded, Set.of(), FunctionModel.Source.RUNTIME_DEFAULT));
    }

    /** Callers in other files would not see the description. */
    private static boolean isExported(CodeProbe probe, long entry) {
        return probe.program.image().symbols().at(entry).stream().anyMatch(Symbol::exported);
    }
}
