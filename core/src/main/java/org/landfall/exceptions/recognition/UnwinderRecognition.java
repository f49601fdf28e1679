package org.landfall.exceptions.recognition;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.runtime.Role;
import org.landfall.values.Point;
import org.landfall.values.Value;

/**
 * Recognises the entries of an unwinder that is linked in. Cleanups end in {@code _Unwind_Resume}, which gives the
 * exception to one of two loops over the stack: the ordinary one calls each frame's personality routine, and the forced
 * one a stop function as well. The other entries are the other callers of those loops.
 */
final class UnwinderRecognition {
    private static final int MAX_LOOP_ARGUMENTS = 3;
    private static final int MAX_LOOP_CALLERS = 3;

    private final CodeProbe probe;

    private UnwinderRecognition(CodeProbe probe) {
        this.probe = probe;
    }

    static void run(CodeProbe probe) {
        if (probe.withRole(Role.RESUME).isEmpty()) {
            new UnwinderRecognition(probe).recognise();
        }
    }

    private void recognise() {
        long resume = CodeProbe.commonest(PadCallees.ofCleanups(probe));
        List<Long> loops = loopsOf(resume);
        if (loops.size() != 2) {
            return;
        }
        probe.recognise(resume, Role.RESUME, false);
        probe.callers(loops.get(0)).forEach(entry -> probe.recognise(entry, Role.RAISE, true));
        // A rethrow goes through an entry that either raises the exception anew or goes on with a forced unwind.
        for (long entry : probe.callers(loops.get(1))) {
            probe.recognise(entry, probe.calls(entry, Role.RAISE) ? Role.RAISE : Role.FORCE_UNWIND, true);
        }
        for (long entry : probe.callers(resume)) {
            if (probe.calls(entry, Role.RAISE) && resumesItsParameter(entry, resume)) {
                probe.recognise(entry, Role.RAISE, true);
            }
        }
    }

    /** The ordinary loop, then the forced one. */
    private List<Long> loopsOf(long resume) {
        return probe.callsIn(resume).stream()
                .filter(call -> !probe.pointerCallsIn(call.callee()).isEmpty() && getsException(call))
                .map(Transfer::callee)
                .distinct()
                .filter(loop -> probe.callers(loop).size() <= MAX_LOOP_CALLERS)
                .sorted(Comparator.comparingInt(
                        loop -> probe.pointerCallsIn(loop).size()))
                .toList();
    }

    /** Where the ABI passes arguments on the stack, a compiler may still use registers for a local function. */
    private boolean getsException(Transfer call) {
        Point point = probe.at(call);
        Stream<Value> arguments = IntStream.range(0, MAX_LOOP_ARGUMENTS).mapToObj(point::argument);
        Stream<Value> registers = IntStream.range(0, probe.abi.arguments().isEmpty() ? probe.abi.registerCount() : 0)
                .mapToObj(point::register);
        return Stream.concat(arguments, registers)
                .anyMatch(value -> probe.parametersIn(value).contains(0));
    }

    private boolean resumesItsParameter(long entry, long resume) {
        return probe.callsIn(entry).stream().anyMatch(call -> call.callee() == resume && probe.passes(call, 0, 0));
    }
}
