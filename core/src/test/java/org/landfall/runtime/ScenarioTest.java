package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Ending;
import org.landfall.Flow;
import org.landfall.ThrowSite;
import org.landfall.runtime.Scenarios.Outcome;

/** Exceptions that the runtimes carry, in stripped programs, against what happens when those run. */
@Tag("system")
class ScenarioTest {
    private static final String FORCED_UNWIND = "N10__cxxabiv115__forced_unwindE";

    private static Outcome predicted(Path binary, String type) {
        List<Flow> flows = Scenarios.flows(Scenarios.analyseStripped(binary), type);
        assertThat(flows).as("the flows of %s", type).isNotEmpty();
        return Scenarios.predicted(flows, binary);
    }

    private static Outcome predictedAtCalls(Path binary, String type) {
        Stream<ThrowSite> calls = Scenarios.calls(Scenarios.analyseStripped(binary), binary);
        return Scenarios.predicted(Scenarios.flows(calls, type), binary);
    }

    @ParameterizedTest
    @EnumSource
    void callbacksRootsAndRethrowsAreExact(Build build) {
        Path binary = build.of("exact.cc");
        List<String> scenarios = List.of(
                "Sorted",
                "Once",
                "PosixThread",
                "Initialiser",
                "AtExit",
                "Destructor",
                "Pointer",
                "Helper",
                "Forbidden");
        for (String scenario : scenarios) {
            if (build == Build.LLVM && scenario.equals("Once")) {
                // The shared C library resumes with libgcc what libunwind raised, and the run crashes.
                continue;
            }
            assertThat(predicted(binary, scenario)).as(scenario).isEqualTo(Scenarios.run(binary, scenario));
        }
        assertThat(Scenarios.analyseStripped(binary).warnings()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void anUncaughtExceptionNamesItsRoot(Build build) {
        Analysis analysis = Scenarios.analyseStripped(build.of("exact.cc"));
        Map.of(
                        "PosixThread", Ending.Cause.LEAVES_THREAD,
                        "Initialiser", Ending.Cause.LEAVES_INITIALISER,
                        "AtExit", Ending.Cause.LEAVES_EXIT_HANDLER,
                        "Destructor", Ending.Cause.LEAVES_EXIT_HANDLER)
                .forEach((type, cause) -> assertThat(Scenarios.flows(analysis, type))
                        .as(type)
                        .flatMap(flow -> flow.nearestEndings(Ending.Kind.UNCAUGHT, 10))
                        .map(Ending::cause)
                        .containsOnly(cause));
    }

    @ParameterizedTest
    @EnumSource(names = {"GNU", "GNU_STATIC", "LLVM", "LLVM_STATIC"})
    void theRuntimeDoesNotCallWhatItWasNotGiven(Build build) {
        Path binary = build.of("pointers.cc");
        for (String scenario : List.of("Virtual", "Table")) {
            Outcome actual = Scenarios.run(binary, scenario);
            assertThat(predicted(binary, scenario).pads()).isNotEmpty().containsAll(actual.pads());
            assertThat(predicted(binary, scenario).dies()).as(scenario).isEqualTo(actual.dies());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GNU", "GNU_STATIC", "LLVM", "LLVM_STATIC"})
    void theStandardLibraryCarriesExceptions(Build build) {
        Path binary = build.of("standard.cc");
        for (String scenario : List.of("CallOnce", "Nested", "Future", "Promise", "Coroutine", "Stream", "Exhausted")) {
            Outcome actual = Scenarios.run(binary, scenario);
            assertThat(actual.pads()).as(scenario).isNotEmpty();
            assertThat(predicted(binary, scenario).pads()).as(scenario).containsAll(actual.pads());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GNU", "GNU_STATIC"})
    void aTerminateHandlerCanRethrow(Build build) {
        Path binary = build.of("last_words.cc");
        assertThat(predictedAtCalls(binary, "*").pads())
                .isNotEmpty()
                .isEqualTo(Scenarios.run(binary, "").pads());
    }

    @ParameterizedTest
    @CsvSource({"GNU,-DEXIT", "GNU,-DCANCEL", "GNU_STATIC,-DEXIT", "GNU_STATIC,-DCANCEL"})
    void aThreadThatEndsRunsTheCleanupsOfBothLanguages(Build build, String how) {
        Path binary = build.of("forced.cc " + how, Scenarios.build("gcc -O2 -fexceptions -c cleanup.c"));
        Outcome actual = Scenarios.run(binary, "");
        assertThat(actual.pads()).hasSize(4);
        assertThat(predictedAtCalls(binary, FORCED_UNWIND).pads()).isEqualTo(actual.pads());
        Stream<ThrowSite> calls = Scenarios.calls(Scenarios.analyseStripped(binary), binary);
        assertThat(Scenarios.flows(calls, FORCED_UNWIND)).noneMatch(Flow::mayBeUncaught);
    }

    @ParameterizedTest
    @EnumSource(names = {"GNU", "GNU_STATIC"})
    void aSignalHandlerThrowsOutOfATrap(Build build) {
        Path binary = build.of("trap.cc -fnon-call-exceptions");
        Outcome actual = Scenarios.run(binary, "");
        assertThat(actual.pads()).hasSize(3);
        assertThat(predicted(binary, "Fault").pads()).isEqualTo(actual.pads());
    }

    @ParameterizedTest
    @ValueSource(strings = {"rustc -O panic.rs", "rustc -O -C target-feature=+crt-static panic.rs"})
    void aRustPanicDropsAndIsCaught(String command) {
        Path binary = Scenarios.build(command);
        Outcome actual = Scenarios.run(binary, "");
        assertThat(actual.pads()).hasSize(3);
        assertThat(predicted(binary, "*").pads()).containsAll(actual.pads());
        assertThat(Scenarios.analyseStripped(binary).warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"GNU,Leaving", "GNU,Forking", "GNU_STATIC,Leaving"})
    void glibcPassesOnWhatAnExitOrForkHandlerThrows(Build build, String scenario) {
        Path binary = build.of("handlers.cc");
        Outcome actual = Scenarios.run(binary, scenario);
        assertThat(actual.pads()).hasSize(1);
        assertThat(predicted(binary, scenario).pads()).containsAll(actual.pads());
    }

    @Test
    void aCustomStreamPassesOnWhatItsFunctionsThrow() {
        Path binary = Build.GNU.of("cookie.cc");
        Outcome actual = Scenarios.run(binary, "");
        assertThat(actual.pads()).hasSize(2);
        assertThat(predicted(binary, "Cookie").pads()).isEqualTo(actual.pads());
    }

    @ParameterizedTest
    @CsvSource({"GNU,-frtti", "GNU,-fno-rtti", "GNU_STATIC,-frtti", "LLVM,-frtti"})
    void aStandardThreadIsARoot(Build build, String types) {
        Path binary = build.of("thread.cc " + types);
        assertThat(predicted(binary, "StandardThread").dies())
                .isEqualTo(Scenarios.run(binary, "").dies());
        assertThat(Scenarios.flows(Scenarios.analyseStripped(binary), "StandardThread"))
                .flatMap(flow -> flow.nearestEndings(Ending.Kind.UNCAUGHT, 1))
                .map(Ending::cause)
                .containsOnly(Ending.Cause.LEAVES_THREAD);
    }
}
