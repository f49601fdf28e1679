package org.landfall.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.TargetSet;
import org.landfall.testing.Binaries;
import org.landfall.testing.CrossTarget;
import org.landfall.testing.Tools;

/** Each target of the fixture prints its own address and the function that has called it. That run is the truth. */
class LikelyTargetsTest {
    private static final String FIXTURE = "idioms.cc";

    private static Path build(String fixture, String compiler) {
        String source =
                Binaries.resource("fixtures/calls/reporting.h") + Binaries.resource("fixtures/calls/" + fixture);
        return Binaries.build(fixture, source, compiler);
    }

    /** For each {@code site_} function, the functions that it has called through pointers, as entries. */
    private static Map<Long, Set<Long>> run(Path program, List<String> emulator) {
        Map<String, Long> symbols = Binaries.symbols(program);
        Map<Long, Set<Long>> called = new TreeMap<>();
        for (String line : Tools.output(emulator, program).lines().toList()) {
            String[] words = line.split(" ", -1);
            long inTarget = symbols.get("main") + Long.parseLong(words[1]);
            long entry = symbols.entrySet().stream()
                    .filter(each -> !each.getKey().startsWith("$"))
                    .mapToLong(Map.Entry::getValue)
                    .filter(start -> start < inTarget)
                    .max()
                    .orElseThrow();
            called.computeIfAbsent(symbols.get(words[0]), key -> new TreeSet<>())
                    .add(entry);
        }
        return called;
    }

    private static Set<Long> targets(
            Analysis analysis, long site, java.util.function.Function<CallSite, Optional<TargetSet>> tier) {
        return CallGraph.of(analysis).callsIn(analysis.functionAt(site).orElseThrow()).stream()
                .flatMap(call -> tier.apply(call).stream())
                .flatMap(set -> Arrays.stream(set.addresses()).boxed())
                .collect(Collectors.toSet());
    }

    /** Returns what ran. */
    private static Map<Long, Set<Long>> assertNoneMissed(
            Path program, java.util.function.Function<CallSite, Optional<TargetSet>> tier) {
        Analysis analysis = Binaries.analyse(Binaries.stripped(program));
        Map<Long, Set<Long>> called = run(program, List.of());
        called.forEach((site, ran) ->
                assertThat(targets(analysis, site, tier)).as("%#x", site).containsAll(ran));
        return called;
    }

    private static void assertExact(Path program, List<String> emulator) {
        Analysis analysis = Binaries.analyse(Binaries.stripped(program));
        Map<Long, Set<Long>> called = run(program, emulator);

        assertThat(called).hasSize(8);
        called.forEach((site, ran) -> {
            String name =
                    Binaries.analyse(program).functionAt(site).orElseThrow().name();
            assertThat(targets(analysis, site, CallSite::likelySet)).as(name).isEqualTo(ran);
            assertThat(targets(analysis, site, CallSite::targetSet)).as(name).containsAll(ran);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "g++ -O2",
                "g++ -O2 -fno-rtti -no-pie -fno-pie",
                "clang++-16 -O2",
                "clang++-16 -O2 -stdlib=libc++"
            })
    void likelyTargetsAreThoseThatRun(String compiler) {
        assertExact(build(FIXTURE, compiler), List.of());
    }

    @ParameterizedTest
    @EnumSource(CrossTarget.class)
    void soTheyAreOnEveryArchitecture(CrossTarget target) {
        assertExact(build(FIXTURE, target.tool("g++ -O2")), target.emulator());
    }

    @Test
    void declaredTypesAreNarrowedToo() throws InputException {
        Path program = build(FIXTURE, "g++ -O2 -g");
        Analysis analysis = Landfall.analyse(program, Options.defaults());

        run(program, List.of())
                .forEach((site, ran) ->
                        assertThat(targets(analysis, site, CallSite::likelySet)).isEqualTo(ran));
    }

    @Test
    void withoutTracingTheBoundsAreNoNarrowerAndNothingIsLikely() throws InputException {
        Path program = build(FIXTURE, "g++ -O2");
        Analysis traced = Binaries.analyse(Binaries.stripped(program));
        Analysis untraced =
                Landfall.analyse(Binaries.stripped(program), Options.defaults().withoutTracing());

        for (long site : run(program, List.of()).keySet()) {
            assertThat(targets(untraced, site, CallSite::likelySet)).isEmpty();
            assertThat(targets(untraced, site, CallSite::targetSet))
                    .containsAll(targets(traced, site, CallSite::targetSet));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "g++ -O2", "clang++-16 -O2"})
    void tablesThatAreMadeByHandStayInTheBound(String compiler) {
        Map<Long, Set<Long>> called = assertNoneMissed(build("hand_made.cc", compiler), CallSite::targetSet);
        assertThat(called.values()).flatMap(ran -> ran).hasSize(6);
    }

    @Test
    void aCallWithArgumentsReachesAFactoryButNoDestructor() {
        Path program = build("first_slots.cc", "g++ -O2 -fno-devirtualize");
        Map<String, Long> symbols = Binaries.symbols(program);
        long site = symbols.get("site_add");
        assertThat(targets(Binaries.analyse(Binaries.stripped(program)), site, CallSite::targetSet))
                .containsAll(run(program, List.of()).get(site))
                .contains(symbols.get("_ZN5Maker4makeEii"))
                .doesNotContain(symbols.get("_ZN5OwnerD2Ev"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "g++ -O2 -fno-rtti", "clang++-16 -O2"})
    void targetsThatTracingLosesAreStillLikely(String compiler) {
        Map<Long, Set<Long>> called = assertNoneMissed(build("crowds.cc", compiler), CallSite::likelySet);
        assertThat(called).hasSize(compiler.contains("-fno-rtti") ? 6 : 7);
    }
}
