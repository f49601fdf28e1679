package org.landfall.exceptions.recognition;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.image.Symbol;
import org.landfall.rtti.Descriptors;
import org.landfall.runtime.Role;
import org.landfall.values.Term;
import org.landfall.values.Value;

/**
 * Recognises the functions of libstdc++ or libc++abi that throw and catch, once the unwinder's entries are known. All
 * follows from {@code __cxa_begin_catch}, which is what handlers give their exception to.
 */
final class CxxAbiRecognition {
    /** The unwinder's header is a class of 8 bytes, and then the function that deletes the exception. */
    private static final int CLEANUP_OFFSET = 8;

    private static final int MAX_SAMPLES = 16;

    private final CodeProbe probe;
    private final long beginCatch;

    /** The functions that give the thread's stack of caught exceptions. */
    private final Set<Long> stateGetters = new TreeSet<>();

    private CxxAbiRecognition(CodeProbe probe, long beginCatch) {
        this.probe = probe;
        this.beginCatch = beginCatch;
    }

    static void run(CodeProbe probe) {
        if (!probe.withRole(Role.BEGIN_CATCH).isEmpty()) {
            return;
        }
        // Handlers of other languages have helpers too, but those share nothing with a function that throws types.
        Set<Long> nearThrow = probe.callsTo(Role.RAISE).stream()
                .map(Transfer::caller)
                .filter(entry -> isGivenTypes(probe, entry))
                .flatMap(entry -> probe.callees(entry).stream())
                .collect(Collectors.toSet());
        long beginCatch = CodeProbe.commonest(PadCallees.ofHandlers(probe)
                .filter(callee -> probe.isUnknown(callee) && probe.program.returns(callee))
                .filter(callee ->
                        nearThrow.contains(callee) || !Collections.disjoint(nearThrow, probe.callees(callee))));
        if (beginCatch != 0) {
            new CxxAbiRecognition(probe, beginCatch).recognise();
        }
    }

    private void recognise() {
        probe.recognise(beginCatch, Role.BEGIN_CATCH, true);
        for (long callee : probe.callees(beginCatch)) {
            if (probe.program.returns(callee)) {
                stateGetters.add(callee);
            } else if (runsHandler(callee) && !probe.calls(callee, Role.BEGIN_CATCH)) {
                probe.recognise(callee, Role.TERMINATE, false);
            }
        }
        probe.callsTo(Role.RAISE).forEach(this::recogniseThrower);
        probe.callsTo(beginCatch).forEach(this::recogniseLastResort);
        recogniseEndCatch();
        stateGetters.forEach(getter -> probe.callers(getter).forEach(this::recogniseCapture));
    }

    private boolean runsHandler(long entry) {
        return Stream.concat(Stream.of(entry), probe.callees(entry).stream())
                .anyMatch(each -> !probe.pointerCallsIn(each).isEmpty());
    }

    /**
     * A rethrow raises what it reads from the caught stack, a throw is given a type, and any other rethrows a pointer.
     */
    private void recogniseThrower(Transfer raise) {
        long entry = raise.caller();
        if (!probe.isUnknown(entry)
                || probe.callees(entry).stream().noneMatch(each -> each == beginCatch || stateGetters.contains(each))) {
            return;
        } else if (isGivenTypes(probe, entry)) {
            probe.recognise(entry, Role.THROW, false);
            probe.callsIn(entry).stream()
                    .filter(call -> !stateGetters.contains(call.callee()) && fillsHeader(call))
                    .forEach(call -> probe.recognise(call.callee(), Role.MAKE_POINTER, true));
        } else if (raisesLoadedValue(raise)) {
            probe.recognise(entry, Role.RETHROW, false);
        } else {
            probe.recognise(entry, Role.RETHROW_POINTER, probe.program.returns(entry));
        }
    }

    private static boolean isGivenTypes(CodeProbe probe, long entry) {
        List<Transfer> calls = probe.callsTo(entry).stream().limit(MAX_SAMPLES).toList();
        long typed = calls.stream()
                .mapToLong(call -> probe.at(call)
                        .argument(FunctionEhInfo.TYPE_ARGUMENT)
                        .number()
                        .orElse(0))
                .filter(address -> Descriptors.isAt(address, probe.program.image()))
                .count();
        return 2 * typed > calls.size();
    }

    private boolean fillsHeader(Transfer call) {
        return IntStream.rangeClosed(0, FunctionEhInfo.DESTRUCTOR_ARGUMENT)
                        .allMatch(index -> probe.passes(call, index, index))
                && probe.writesMemory(call.callee());
    }

    private boolean raisesLoadedValue(Transfer raise) {
        Value exception = probe.at(raise).argument(0);
        return CodeProbe.alternatives(exception).stream()
                .flatMap(term -> CodeProbe.alternatives(exception.with(CodeProbe.baseOf(term))).stream())
                .anyMatch(term -> term.is(Term.Kind.LOAD) && !probe.isOnStack(term.left()));
    }

    /** Finds {@code __cxa_call_terminate} and {@code __cxa_call_unexpected}. Only the second can throw. */
    private void recogniseLastResort(Transfer call) {
        long entry = call.caller();
        if (probe.isUnknown(entry) && !probe.program.returns(entry) && probe.passes(call, 0, 0)) {
            probe.recognise(entry, probe.calls(entry, Role.THROW) ? Role.CALL_UNEXPECTED : Role.TERMINATE, false);
        }
    }

    /** Of all that functions with handlers call, it is the one that can delete an exception. */
    private void recogniseEndCatch() {
        Map<Long, Boolean> deletes = new HashMap<>();
        long endCatch = CodeProbe.commonest(probe.callers(beginCatch).stream()
                .flatMap(caller -> probe.callees(caller).stream())
                .filter(callee -> probe.isUnknown(callee) && probe.program.returns(callee))
                .filter(callee -> probe.callees(callee).stream()
                        .anyMatch(each -> deletes.computeIfAbsent(each, this::deletesException))));
        probe.recognise(endCatch, Role.END_CATCH, true);
        probe.callsIn(endCatch).stream()
                .filter(call -> call.block() >= call.function().entryBlock())
                .findFirst()
                .ifPresent(call -> stateGetters.add(call.callee()));
    }

    private boolean deletesException(long entry) {
        Symbol imported = probe.program.image().imports().at(entry);
        if (imported != null) {
            return imported.name().equals("_Unwind_DeleteException");
        }
        List<Transfer> calls = probe.pointerCallsIn(entry);
        if (calls.size() != 1 || !probe.passes(calls.get(0), 0, 1)) {
            return false;
        }
        Value target = probe.at(calls.get(0)).target();
        return CodeProbe.alternatives(target).stream()
                .anyMatch(term -> term.is(Term.Kind.LOAD)
                        && CodeProbe.bare(term.left()).offset() == CLEANUP_OFFSET
                        && probe.parametersIn(target.with(CodeProbe.baseOf(term.left())))
                                .contains(0));
    }

    /** Finds {@code std::current_exception}: of the readers of the caught stack, only it writes a reference count. */
    private void recogniseCapture(long entry) {
        boolean writes = Stream.concat(Stream.of(entry), probe.callees(entry).stream())
                .filter(each -> !stateGetters.contains(each) && probe.isUnknown(each))
                .anyMatch(probe::writesMemory);
        if (writes && probe.program.returns(entry) && !probe.calls(entry, Role.BEGIN_CATCH)) {
            probe.recognise(entry, Role.CAPTURE, true);
        }
    }
}
