package org.landfall.exceptions.recognition;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.Types;
import org.landfall.runtime.Catalogue;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.support.Worklist;

/** Recognises the functions within the runtimes' stretches that are built on the exception machinery. */
final class LibraryRecognition {
    /** As in {@code rethrow_nested}, {@code rethrow_exception}, and the function of the ABI that both end in. */
    private static final int MAX_WRAPPERS = 2;

    private static final String BAD_ALLOC = "St9bad_alloc";

    private final CodeProbe probe;

    private LibraryRecognition(CodeProbe probe) {
        this.probe = probe;
    }

    static void run(CodeProbe probe) {
        LibraryRecognition recognition = new LibraryRecognition(probe);
        recognition.recogniseWrappers(Role.RETHROW_POINTER, Origin.CXX_RUNTIME);
        recognition.recogniseWrappers(Role.FORCE_UNWIND, Origin.C_RUNTIME);
        recognition.recogniseOperatorNew();
        recognition.recogniseCancellation(CallbackRecognition.run(probe));
    }

    private Origin origin(long entry) {
        return probe.models.originOf(entry);
    }

    /** A function of the runtime that can only end in the role has it too. */
    private void recogniseWrappers(Role role, Origin origin) {
        for (int depth = 0; depth < MAX_WRAPPERS; depth++) {
            for (Transfer call : probe.callsTo(role)) {
                if (origin(call.caller()) == origin && !probe.program.returns(call.caller())) {
                    probe.recognise(call.caller(), role, false);
                }
            }
        }
    }

    /** It calls the new handler through a pointer, and throws {@code std::bad_alloc} if there is none. */
    private void recogniseOperatorNew() {
        Descriptors descriptors = new Descriptors(probe.program.image(), new Types());
        for (Transfer call : probe.callsTo(Role.THROW)) {
            if (origin(call.caller()) == Origin.CXX_RUNTIME
                    && probe.pointerCallsIn(call.caller()).size() == 1) {
                long descriptor = probe.at(call)
                        .argument(FunctionEhInfo.TYPE_ARGUMENT)
                        .number()
                        .orElse(0);
                if (descriptors.at(descriptor).name().equals(BAD_ALLOC)) {
                    probe.models.recognise(call.caller(), Catalogue.required("_Znwm"));
                }
            }
        }
    }

    /** {@code pthread_cancel} installs the handler of its signal, and unwinds at once if a thread cancels itself. */
    private void recogniseCancellation(Set<Long> installers) {
        for (Transfer call : probe.callsTo(Role.FORCE_UNWIND)) {
            long entry = call.caller();
            boolean used = probe.callers(entry).stream().anyMatch(each -> origin(each) != Origin.C_RUNTIME);
            if (used && origin(entry) == Origin.C_RUNTIME && !Collections.disjoint(probe.callees(entry), installers)) {
                probe.models.recognise(entry, Catalogue.required("pthread_cancel"));
            }
        }
        if (probe.models.anyHas(Role.CANCEL)) {
            cancellationPoints().forEach(probe.models::recogniseCancellable);
        }
    }

    /** The functions of the C library that lead to a forced unwind, or to a pointer, as its streams do. */
    private List<Long> cancellationPoints() {
        Predicate<Long> mayBePoint = entry -> origin(entry) == Origin.C_RUNTIME && probe.program.returns(entry);
        List<Long> first = probe.program.functions().stream()
                .map(FunctionCfg::entry)
                .filter(mayBePoint)
                .filter(entry -> probe.calls(entry, Role.FORCE_UNWIND)
                        || !probe.pointerCallsIn(entry).isEmpty())
                .toList();
        return Worklist.reach(
                first,
                (entry, next) ->
                        probe.callers(entry).stream().filter(mayBePoint).forEach(next));
    }
}
