package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Fragment;
import org.landfall.exceptions.abi.Personality;
import org.landfall.exceptions.recognition.CodeProbe.Transfer;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.rtti.Types;
import org.landfall.rtti.Vtables;
import org.landfall.rtti.Vtables.Vtable;
import org.landfall.runtime.Origin;
import org.landfall.runtime.Role;
import org.landfall.support.Range;
import org.landfall.support.Worklist;

/**
 * Finds the stretches of an executable that its runtimes occupy. A linker lays out archives in the order of its command
 * line, and a compiler puts the C++ runtime and then the C library after everything else. What is left outside a
 * stretch is treated as the program's own code, which costs precision only.
 */
final class RuntimeExtent {
    /** Classes whose virtual functions only the runtime defines, so that no object of the program holds a copy. */
    private static final List<String> RUNTIME_CLASSES =
            List.of("N10__cxxabiv1", "N9libunwind", "St8ios_base", "NSt3__18ios_baseE", "NSt3__16locale5__impE");

    /** The runtimes' own classes that are outside the standard's namespaces. */
    private static final List<String> PRIVATE_NAMESPACES = List.of("_GLOBAL__N_", "9libunwind", "11__gnu_");

    /** A linker may fold a smaller function into an identical one of the program. */
    private static final int MIN_DISTINCT_BLOCKS = 3;

    private static final int MAX_FORWARDER_BLOCKS = 3;
    private static final int MAX_START_HOPS = 2;
    private static final List<Role> CORE_ROLES = List.of(Role.THROW, Role.RETHROW, Role.BEGIN_CATCH, Role.END_CATCH);

    private final CodeProbe probe;
    private final Program program;
    private final Map<Long, Personality> personalities;

    /** Functions that are surely the program's. */
    private final TreeSet<Long> own = new TreeSet<>();

    /** Functions that are surely the C++ runtime's. */
    private final TreeSet<Long> cxx = new TreeSet<>();

    private RuntimeExtent(CodeProbe probe, Map<Long, Personality> personalities) {
        this.probe = probe;
        this.program = probe.program;
        this.personalities = personalities;
    }

    static void run(CodeProbe probe, Map<Long, Personality> personalities) {
        if (probe.program.main() != 0 && !probe.program.image().header().library()) {
            new RuntimeExtent(probe, personalities).mark();
        }
    }

    /** The function that the entry point gives {@code main} to, or 0 if that is not in the file. */
    static long startRoutine(CodeProbe probe) {
        long current = probe.program.image().header().entry();
        for (int hop = 0; hop < MAX_START_HOPS; hop++) {
            List<Transfer> calls = probe.callsIn(current);
            if (calls.isEmpty()) {
                return 0;
            }
            current = calls.get(calls.size() - 1).callee();
            if (probe.blockCount(current) > MAX_FORWARDER_BLOCKS) {
                return current;
            }
        }
        return 0;
    }

    private void mark() {
        own.add(program.main());
        own.add(program.image().header().entry());
        CORE_ROLES.forEach(role -> cxx.addAll(probe.withRole(role)));
        readVtables();
        Range cLibrary = cLibrary();
        // The unwinder may lie before the C++ runtime, after it, or in the midst of the C library.
        cxx.addAll(probe.withRole(Role.RAISE));
        // Clang's own helper, which begins a catch first, is in the program's objects.
        probe.withRole(Role.TERMINATE).stream()
                .filter(each -> !probe.calls(each, Role.BEGIN_CATCH))
                .forEach(cxx::add);
        cxx.removeIf(entry -> program.indexOf(entry) < 0 || cLibrary.contains(entry));
        probe.models.setOrigin(cLibrary, Origin.C_RUNTIME);
        List<Long> throwers = probe.withRole(Role.THROW);
        if (!throwers.isEmpty() && cxx.contains(throwers.get(0))) {
            probe.models.setOrigin(cxxRuntime(throwers.get(0), cLibrary), Origin.CXX_RUNTIME);
        }
        markColdFunctions();
        markStubs();
    }

    /** With nothing to import, a stub that is left over leads to a weak function that was not linked in. */
    private void markStubs() {
        if (program.image().imports().symbols().isEmpty()) {
            program.functions().stream()
                    .filter(function ->
                            program.image().layout().stubs().contains(function.entry()) && !isIfuncStub(function))
                    .forEach(function -> probe.models.setOrigin(function.entry(), Origin.C_RUNTIME));
        }
    }

    private boolean isIfuncStub(FunctionCfg function) {
        return program.code().trampolines().at(function.entry(), probe.worker) instanceof Trampoline.Ifunc;
    }

    /**
     * GNU linkers gather the functions that seldom run before the entry point, but leave their call frames between
     * those of the other functions of the same object file.
     */
    private void markColdFunctions() {
        List<Long> cold = new ArrayList<>();
        long before = 0;
        for (Fragment fragment : program.code().survey().fragmentsAsEmitted()) {
            long start = fragment.start();
            if (start < program.image().header().entry()) {
                cold.add(start);
                continue;
            }
            Origin origin = probe.models.originOf(before);
            if (before < start && origin != Origin.PROGRAM && probe.models.originOf(start) != Origin.PROGRAM) {
                cold.stream().filter(each -> !own.contains(each)).forEach(each -> probe.models.setOrigin(each, origin));
            }
            cold.clear();
            before = start;
        }
    }

    /** A class of the program may inherit a function of the runtime, and a pure one has the runtime's stand-in. */
    private void readVtables() {
        Descriptors descriptors = new Descriptors(program.image(), new Types());
        Set<Long> ofProgram = new HashSet<>();
        Set<Long> ofRuntime = new HashSet<>();
        for (Vtable vtable :
                Vtables.find(program.image(), program.code().survey().pointers().slots())) {
            String name = descriptors.at(vtable.descriptor()).name();
            boolean standard = StandardVirtuals.isStandard(name)
                    || PRIVATE_NAMESPACES.stream().anyMatch(name::contains);
            for (long function : standard ? vtable.slots() : StandardVirtuals.certainSlots(vtable)) {
                (standard ? ofRuntime : ofProgram).add(function);
                if (RUNTIME_CLASSES.stream().anyMatch(name::startsWith)
                        && probe.blockCount(function) >= MIN_DISTINCT_BLOCKS) {
                    cxx.add(function);
                }
            }
        }
        ofProgram.removeAll(ofRuntime);
        ofProgram.stream()
                .filter(each -> program.indexOf(each) >= 0 && program.returns(each))
                .forEach(own::add);
    }

    private Range cxxRuntime(long member, Range cLibrary) {
        long floor = Objects.requireNonNullElse(own.lower(member), 0L);
        long limit = Objects.requireNonNullElse(own.higher(member), Long.MAX_VALUE);
        SortedSet<Long> members = cxx.subSet(floor, limit);
        if (cLibrary.start() > member && cLibrary.start() < limit) {
            return new Range(members.first(), cLibrary.start());
        }
        return new Range(members.first(), limit == Long.MAX_VALUE ? limit : members.last() + 1);
    }

    /** The stretch without any sign of another language that has the most of what the start routine calls. */
    private Range cLibrary() {
        Set<Long> members = calledFrom(startRoutine(probe));
        Range best = new Range(0, 0);
        int bestCount = 0;
        long first = 0;
        int count = 0;
        for (FunctionCfg function : program.functions()) {
            if (isNotC(function)) {
                count = 0;
            } else if (members.contains(function.entry())) {
                first = count++ == 0 ? function.entry() : first;
                if (count > bestCount) {
                    bestCount = count;
                    best = new Range(first, function.entry() + 1);
                }
            }
        }
        long end = best.end();
        boolean isLast = program.functions().stream().noneMatch(each -> each.entry() >= end && isNotC(each));
        return isLast && bestCount > 0 ? new Range(best.start(), Long.MAX_VALUE) : best;
    }

    private boolean isNotC(FunctionCfg function) {
        return own.contains(function.entry())
                || cxx.contains(function.entry())
                || probe.calls(function.entry(), Role.THROW)
                || function.parts().stream()
                        .anyMatch(part ->
                                personalities.getOrDefault(part.unwindInfo().personality(), Personality.C)
                                        != Personality.C);
    }

    private Set<Long> calledFrom(long start) {
        return Set.copyOf(Worklist.reach(
                List.of(start), (entry, next) -> probe.callees(entry).forEach(next)));
    }
}
