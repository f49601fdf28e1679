package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.exceptions.abi.Personality;
import org.landfall.image.Symbol;
import org.landfall.runtime.Catalogue;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.support.Sorted;

/** Recognises the runtime's functions that have no names, by what they do and by their place in the call graph. */
public final class RuntimeRecognition {
    private static final int MAX_HELPER_BLOCKS = 3;
    private static final List<Role> ESSENTIAL = List.of(Role.THROW, Role.BEGIN_CATCH, Role.END_CATCH, Role.RESUME);

    private RuntimeRecognition() {}

    /** The program's models, and those of the runtime that is linked into it, if one is. */
    public static FunctionModels ofLinkedRuntime(Program program) {
        if (Personality.of(program).keySet().stream().noneMatch(routine -> isLinkedIn(routine, program))) {
            return program.code().models();
        }
        Program recognised = probe(program, RuntimeRecognition::recognise);
        boolean hasCxx = Personality.of(recognised).entrySet().stream()
                .anyMatch(each -> each.getValue() == Personality.CXX && isLinkedIn(each.getKey(), program));
        if (hasCxx && !ESSENTIAL.stream().allMatch(recognised.code().models()::anyHas)) {
            program.image()
                    .warnings()
                    .failedPass("the file has C++ exception tables, but the functions of its runtime were not"
                            + " recognised, so throws and landings are missing; give its symbols with --debug-file");
        }
        return recognised.code().models();
    }

    /** Where the program's own signal handlers and threads can start to unwind. */
    public static Interruptions ofInterruptions(Program program) {
        try {
            return program.code().workers().with(worker -> InterruptionRecognition.run(new CodeProbe(program, worker)));
        } catch (RuntimeException bug) {
            program.image().warnings().failedPass("the signal handlers", bug);
            return Interruptions.NONE;
        }
    }

    /** The program's models, and those of the helpers that compilers and C libraries put into its own code. */
    public static FunctionModels ofHelpers(Program program) {
        return probe(program, RuntimeRecognition::recogniseHelpers).code().models();
    }

    /** Runs {@code recognition} on a copy of the models, since each of its steps builds on what the others found. */
    private static Program probe(Program program, Consumer<CodeProbe> recognition) {
        Program copy = program.withModels(new FunctionModels(program.code().models()));
        try {
            copy.code().workers().run(worker -> recognition.accept(new CodeProbe(copy, worker)));
        } catch (RuntimeException bug) {
            program.image().warnings().failedPass("the runtime", bug);
        }
        return copy;
    }

    private static boolean isLinkedIn(long routine, Program program) {
        return program.image().isCode(program.code().destination(routine));
    }

    private static void recognise(CodeProbe probe) {
        WrapperRecognition.run(probe);
        UnwinderRecognition.run(probe);
        CxxAbiRecognition.run(probe);
        Map<Long, Personality> personalities = Personality.of(probe.program);
        // In a program that is all C, nothing shows where its own code ends.
        boolean beyondC = personalities.values().stream().anyMatch(each -> each != Personality.C);
        if (beyondC && probe.models.anyHas(Role.RESUME)) {
            RuntimeExtent.run(probe, personalities);
            LibraryRecognition.run(probe);
            probe.program.functions().stream()
                    .filter(function -> isExit(probe, function))
                    .forEach(exit -> probe.models.recognise(exit.entry(), Catalogue.required("exit")));
        }
    }

    /** glibc's {@code exit} and {@code quick_exit} only pass their status on, with a list of handlers and two flags. */
    private static boolean isExit(CodeProbe probe, FunctionCfg function) {
        long entry = function.entry();
        if (function.blockCount() > MAX_HELPER_BLOCKS
                || probe.program.returns(entry)
                || probe.models.originOf(entry) != Origin.C_RUNTIME) {
            return false;
        }
        return probe.callsIn(entry).stream()
                .anyMatch(call -> probe.passes(call, 0, 0) && isFlag(probe, call, 2) && isFlag(probe, call, 3));
    }

    private static boolean isFlag(CodeProbe probe, CodeProbe.Transfer call, int argument) {
        return probe.at(call).argument(argument).number().orElse(-1) >>> 1 == 0;
    }

    private static void recogniseHelpers(CodeProbe probe) {
        WrapperRecognition.run(probe);
        for (FunctionCfg function : probe.program.functions()) {
            if (isTerminateHelper(function, probe.models)) {
                probe.models.recognise(function.entry(), FunctionModel.of(Role.TERMINATE, false));
            } else if (isOutlinedThrow(probe, function)) {
                probe.models.recognise(function.entry(), FunctionModel.of(Role.THROW, false));
            }
        }
    }

    /** The common end of several throw expressions, which is given the descriptor. Its callers are the throws. */
    private static boolean isOutlinedThrow(CodeProbe probe, FunctionCfg function) {
        if (function.blockCount() != 1
                || probe.models.roleAt(function.onlyCallee(0)) != Role.THROW
                || function.flow(0).isCall()
                || Sorted.contains(probe.program.takenByCode(), function.entry())
                || probe.program.image().symbols().at(function.entry()).stream().anyMatch(Symbol::exported)) {
            return false;
        }
        CodeProbe.Transfer call = new CodeProbe.Transfer(function, 0);
        return probe.passes(call, 1, 1)
                && (probe.passes(call, 2, 2)
                        || probe.at(call).argument(2).number().orElse(1) == 0);
    }

    /** Clang's pads end the program through a helper that catches the exception and terminates. */
    private static boolean isTerminateHelper(FunctionCfg function, FunctionModels models) {
        if (function.blockCount() > MAX_HELPER_BLOCKS) {
            return false;
        }
        List<Role> roles = new ArrayList<>();
        for (int block = 0; block < function.blockCount(); block++) {
            roles.add(models.roleAt(function.onlyCallee(block)));
        }
        return roles.equals(List.of(Role.BEGIN_CATCH, Role.TERMINATE));
    }
}
