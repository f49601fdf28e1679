package org.landfall.exceptions.states;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.ThrowSite;
import org.landfall.exceptions.abi.CxxRuntime;
import org.landfall.exceptions.states.RuleCase.Call;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** Runs each rule and the real runtime from the same random states, and compares everything that either shows. */
@Tag("system")
class RuleValidationTest {
    private static final long SEED = Long.getLong("landfall.seed", 1);
    private static final int STATES = Integer.getInteger("landfall.states", 10_000);
    private static final String FLAGS = " -O1 -fno-exceptions -fasynchronous-unwind-tables -fno-pie -no-pie ";
    private static final Map<CxxRuntime, Subject> SUBJECTS = new EnumMap<>(CxxRuntime.class);

    private record Subject(Path driver, RuleModel model) {}

    /** A function of the runtime, the calls that lead to it, and the events that its cases must include. */
    private enum Rule {
        ALLOCATE_EXCEPTION(List.of(Call.ALLOCATE), "return"),
        FREE_EXCEPTION(List.of(Call.FREE), "return"),
        DELETE_EXCEPTION(List.of(Call.DELETE), "return"),
        BEGIN_CATCH(List.of(Call.BEGIN_CATCH), "return", "terminate"),
        END_CATCH(List.of(Call.END_CATCH), "return"),
        THROW(List.of(Call.THROW), "land", "selector=-", "terminate"),
        RETHROW(List.of(Call.RETHROW), "land", "selector=-", "terminate"),
        RESUME(List.of(Call.THROW, Call.RETHROW, Call.FORCE), ";land", ";terminate"),
        RAISE_EXCEPTION(List.of(Call.RAISE), "land", "return", "terminate"),
        FORCED_UNWIND(List.of(Call.FORCE), "stop", "land", "end-of-stack", "terminate");

        @SuppressWarnings("ImmutableEnumChecker") // Both lists are unmodifiable.
        private final List<Call> calls;

        @SuppressWarnings("ImmutableEnumChecker")
        private final List<String> events;

        Rule(List<Call> calls, String... events) {
            this.calls = calls;
            this.events = List.of(events);
        }
    }

    static Stream<Arguments> rules() {
        return Stream.of(CxxRuntime.values())
                .flatMap(runtime -> Stream.of(Rule.values()).map(rule -> Arguments.of(runtime, rule)));
    }

    private static synchronized Subject subject(CxxRuntime runtime) throws Exception {
        if (!SUBJECTS.containsKey(runtime)) {
            Path frames = Binaries.write("frames.s", DriverFrames.source(SEED));
            Path object = frames.resolveSibling("frames.o");
            Tools.output("as", frames, "-o", object);
            Path driver = Binaries.build(
                    "rule_driver.cc",
                    Binaries.resource("oracle/rule_driver.cc"),
                    compilerFor(runtime) + FLAGS + object);
            SUBJECTS.put(runtime, new Subject(driver, new RuleModel(driver)));
        }
        return SUBJECTS.get(runtime);
    }

    @ParameterizedTest
    @MethodSource("rules")
    void theRuleAgreesWithTheRuntime(CxxRuntime runtime, Rule rule) throws Exception {
        Subject subject = subject(runtime);
        assertThat(subject.model().runtime()).isEqualTo(runtime);
        List<RuleCase> cases = new ArrayList<>();
        List<Set<String>> predictions = new ArrayList<>();
        Random random = new Random(SEED * Rule.values().length + rule.ordinal());
        while (cases.size() < STATES) {
            RuleCase next = RuleCase.random(rule.calls.get(random.nextInt(rule.calls.size())), random);
            Set<String> predicted = subject.model().predict(next);
            if (rule != Rule.RESUME || predicted.stream().allMatch(trace -> trace.contains("selector=0"))) {
                cases.add(next);
                predictions.add(predicted);
            }
        }

        List<String> observed = run(subject, cases);

        assertThat(observed).hasSize(STATES);
        rule.events.forEach(event -> assertThat(observed).as(event).anyMatch(trace -> trace.contains(event)));
        List<String> mismatches = new ArrayList<>();
        for (int index = 0; index < STATES; index++) {
            Set<String> predicted = predictions.get(index);
            if (!predicted.contains(observed.get(index))
                    || (predicted.size() > 1 && !hasUnknownType(cases.get(index)))) {
                mismatches.add(cases.get(index) + "\n  runtime: " + observed.get(index) + "\n  rules:   " + predicted);
            }
        }
        assertThat(mismatches.stream().limit(2))
                .as("the first of %d mismatches", mismatches.size())
                .isEmpty();
    }

    /** The fixpoint that answers {@code throws} and {@code audit}: which pads run, and how each throw ends. */
    @ParameterizedTest
    @EnumSource
    void outcomesAgreeWithTheRuntime(CxxRuntime runtime) {
        Path program = new RandomStacks(SEED).wholeStacks(compilerFor(runtime));
        Analysis analysis = Binaries.analyse(program);
        var observed = UnwindTrace.observed(program);
        Set<String> predicted = new TreeSet<>();
        for (ThrowSite site : analysis.throwSites()) {
            Flow flow = site.flows().get(0);
            if (flow.mayBeCaught()) {
                predicted.add(site.function().name() + " caught");
            }
            if (flow.mayTerminate() || flow.mayBeUncaught()) {
                predicted.add(site.function().name() + " ended");
            }
        }

        assertThat(observed).hasSizeGreaterThan(100);
        assertThat(UnwindTrace.predicted(analysis, observed.keySet())).containsExactlyInAnyOrderEntriesOf(observed);
        assertThat(predicted)
                .isEqualTo(new TreeSet<>(Tools.output(program).lines().toList()));
    }

    /** The other fixpoint: which types leave each function. */
    @ParameterizedTest
    @EnumSource
    void summariesAgreeWithTheRuntime(CxxRuntime runtime) {
        Path program = new RandomStacks(SEED).probes(compilerFor(runtime));

        List<String> predicted = Binaries.analyse(program).functions().stream()
                .filter(function -> function.name().matches("frame\\d+"))
                .flatMap(
                        function -> function.thrownTypes().stream().map(type -> function.name() + " " + type.mangled()))
                .toList();

        assertThat(predicted)
                .hasSizeGreaterThan(100)
                .containsExactlyInAnyOrderElementsOf(
                        Tools.output(program).lines().toList());
    }

    private static String compilerFor(CxxRuntime runtime) {
        return runtime == CxxRuntime.LIBSTDCXX ? "g++" : "clang++-16 -stdlib=libc++";
    }

    /** The analysis cannot name the type of a foreign exception, so it allows each clause to take it. */
    private static boolean hasUnknownType(RuleCase given) {
        boolean rethrows = given.call() == Call.RETHROW && !given.caught().isEmpty();
        return given.call() == Call.RAISE
                || (rethrows
                        && given.objects()
                                        .get(RuntimeState.last(given.caught()))
                                        .kind()
                                != Thrown.Kind.NATIVE);
    }

    private static List<String> run(Subject subject, List<RuleCase> cases) {
        Path input = Binaries.write("cases", cases.stream().map(RuleCase::line).collect(Collectors.joining("\n")));
        return Tools.output(subject.driver(), input, subject.model().registerArguments())
                .lines()
                .toList();
    }
}
