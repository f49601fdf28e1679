package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.Callback;
import org.landfall.runtime.Callback.Kind;
import org.landfall.runtime.Catalogue;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.runtime.SystemCalls;
import org.landfall.support.Worklist;
import org.landfall.values.Point;
import org.landfall.values.Value;

/** Works out what the functions of a runtime that is linked in do with the functions that they are given. */
final class CallbackRecognition {
    private static final int THREAD_ENTRY_ARGUMENT = 2;
    private static final int HANDLER_ARGUMENT = 1;
    private static final int MAX_CLONE_WRAPPERS = 2;
    private static final int MAX_SETTER_BLOCKS = 4;

    /** The argument in {@code position} is the callback or, if that is {@code ANY}, a structure that holds it. */
    private record Use(long function, int position, Callback callback) {}

    private final CodeProbe probe;
    private final Worklist<Use> uses = new Worklist<>();
    private final Set<Long> cloners = new TreeSet<>();

    /** The functions that make the system call that installs a signal handler, or pass their action on to one. */
    private final Set<Long> installers = new TreeSet<>();

    private CallbackRecognition(CodeProbe probe) {
        this.probe = probe;
    }

    /** Returns the functions that install signal handlers. */
    static Set<Long> run(CodeProbe probe) {
        CallbackRecognition recognition = new CallbackRecognition(probe);
        recognition.recognise();
        return recognition.installers;
    }

    private void recognise() {
        long start = RuntimeExtent.startRoutine(probe);
        if (origin(start) == Origin.C_RUNTIME) {
            probe.models.recognise(start, Catalogue.required("__libc_start_main"));
            probe.callsIn(start).forEach(this::addExitRegistration);
        }
        for (FunctionCfg function : probe.program.functions()) {
            if (origin(function.entry()) != Origin.PROGRAM && probe.models.at(function.entry()) == null) {
                addSystemCalls(function.entry());
                addCalledParameters(function.entry());
            }
        }
        addThreadCreators();
        uses.drain(use -> probe.callsTo(use.function()).forEach(call -> passUp(use, call)));
        Set<Long> explained = uses.items().stream().map(Use::function).collect(Collectors.toSet());
        probe.program.functions().forEach(function -> addUnexplained(function.entry(), explained));
        Map<Long, List<Callback>> callbacks = new TreeMap<>();
        uses.items()
                .forEach(use -> callbacks
                        .computeIfAbsent(use.function(), key -> new ArrayList<>())
                        .add(use.callback()));
        callbacks.forEach((entry, list) -> probe.models.recognise(entry, described(list)));
    }

    /** Which of the C++ runtime's handlers a function sets is not known, so it may be any. */
    private static FunctionModel described(List<Callback> callbacks) {
        boolean setsHandler = callbacks.stream().anyMatch(callback -> callback.kind() == Kind.HANDLER);
        return new FunctionModel(
                setsHandler ? Role.SET_UNEXPECTED : Role.NONE,
                true,
                List.of(),
                List.copyOf(callbacks),
                Set.of(),
                FunctionModel.Source.RUNTIME_DEFAULT);
    }

    private Origin origin(long entry) {
        return probe.models.originOf(entry);
    }

    private void add(long function, Kind kind, int position) {
        add(new Use(function, position, new Callback(kind, position)));
    }

    private void add(Use use) {
        if (origin(use.function()) != Origin.PROGRAM) {
            uses.add(use);
        }
    }

    /** The start routine registers finalisers, each without an object and a file that it belongs to. */
    private void addExitRegistration(Transfer call) {
        Point point = probe.at(call);
        boolean isFunction = probe.functionIn(point.argument(0)) != 0
                || probe.parametersIn(point.argument(0)).stream().anyMatch(parameter -> parameter > 2);
        if (isFunction && isNull(point.argument(1)) && isNull(point.argument(2))) {
            add(call.callee(), Kind.AT_EXIT, 0);
        }
    }

    private static boolean isNull(Value value) {
        return value.number().orElse(1) == 0;
    }

    /** On x86-32 a system call is an indirect call of code that the kernel provides. */
    private void addSystemCalls(long entry) {
        SystemCalls numbers = SystemCalls.of(probe.program.image().header().machine());
        probe.transfers(entry)
                .filter(each -> each.function().flow(each.block()) == FlowKind.SYSTEM_CALL
                        || (probe.abi.arguments().isEmpty()
                                && each.function().flow(each.block()).isIndirect()))
                .mapToLong(each ->
                        probe.numberIn(each, probe.abi.systemCallNumber()).orElse(-1))
                .forEach(number -> {
                    if (numbers.startThread().contains(number)) {
                        cloners.add(entry);
                    } else if (number == numbers.installSignalHandler()) {
                        installers.add(entry);
                        add(new Use(entry, HANDLER_ARGUMENT, new Callback(Kind.SIGNAL, Callback.ANY)));
                    }
                });
    }

    private void addCalledParameters(long entry) {
        for (Transfer call : probe.pointerCallsIn(entry)) {
            for (int parameter : probe.parametersIn(probe.at(call).target())) {
                add(entry, cloners.contains(entry) ? Kind.THREAD : Kind.CALLS, parameter);
            }
        }
    }

    /** The C library starts every thread in a function of its own; {@code pthread_create} is at most a call away. */
    private void addThreadCreators() {
        List<Long> wrappers = List.copyOf(cloners);
        for (int depth = 0; depth < MAX_CLONE_WRAPPERS; depth++) {
            List<Long> next = new ArrayList<>();
            for (Transfer call : wrappers.stream()
                    .flatMap(each -> probe.callsTo(each).stream())
                    .toList()) {
                if (origin(call.caller()) != Origin.C_RUNTIME) {
                    continue;
                }
                if (passesFunction(call)) {
                    addThreadCreator(call.caller());
                } else {
                    next.add(call.caller());
                }
            }
            wrappers = next;
        }
    }

    private boolean passesFunction(Transfer call) {
        return IntStream.rangeClosed(0, THREAD_ENTRY_ARGUMENT)
                .anyMatch(index -> probe.functionIn(probe.at(call).argument(index)) != 0);
    }

    /** Only a function that others call counts: the helpers of {@code posix_spawn} start a child in the same way. */
    private void addThreadCreator(long launcher) {
        Stream.concat(Stream.of(launcher), probe.callers(launcher).stream())
                .filter(entry -> origin(entry) == Origin.C_RUNTIME)
                .filter(entry -> probe.callers(entry).stream().anyMatch(each -> origin(each) != Origin.C_RUNTIME))
                .forEach(entry -> add(entry, Kind.THREAD, THREAD_ENTRY_ARGUMENT));
    }

    private void passUp(Use use, Transfer call) {
        if (origin(call.caller()) == Origin.PROGRAM) {
            return;
        }
        Value argument = probe.at(call).argument(use.position());
        boolean inStructure = use.callback().argument() == Callback.ANY;
        for (int parameter : probe.parametersIn(argument)) {
            add(new Use(
                    call.caller(),
                    parameter,
                    new Callback(use.callback().kind(), inStructure ? Callback.ANY : parameter)));
            if (inStructure) {
                installers.add(call.caller());
            }
        }
        // The likes of signal() fill in the structure themselves, for the signal that they are given.
        if (inStructure && probe.isOnStack(argument.term()) && probe.passes(call, 0, 0)) {
            add(call.caller(), Kind.SIGNAL, HANDLER_ARGUMENT);
        }
    }

    /**
     * A function of the program that goes to the runtime for a purpose that was not found may be called at any time.
     */
    private void addUnexplained(long caller, Set<Long> explained) {
        for (Transfer call : origin(caller) == Origin.PROGRAM ? probe.callsIn(caller) : List.<Transfer>of()) {
            long callee = call.callee();
            if (origin(callee) == Origin.PROGRAM || probe.models.at(callee) != null || explained.contains(callee)) {
                continue;
            }
            // 32-bit code builds an address from a base that it sets up at its entry.
            Point point = probe.abi.wordSize() == Integer.BYTES ? probe.at(call) : probe.near(call);
            for (int position = 0; position < CodeProbe.MAX_ARGUMENTS; position++) {
                long function = probe.functionIn(point.argument(position));
                if (function != 0 && origin(function) == Origin.PROGRAM) {
                    addKept(callee, position);
                }
            }
        }
    }

    private void addKept(long callee, int position) {
        boolean isSetter = position == 0 && probe.blockCount(callee) <= MAX_SETTER_BLOCKS;
        if (isSetter
                && origin(callee) == Origin.CXX_RUNTIME
                && probe.callees(callee).isEmpty()) {
            add(callee, Kind.HANDLER, position);
            add(callee, Kind.NEW_HANDLER, position);
        } else {
            add(callee, Kind.UNEXPLAINED, position);
        }
    }
}
