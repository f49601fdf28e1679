package org.landfall.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.landfall.Summary;
import org.landfall.Summary.Count;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

class BenchmarkTest {
    private static final int SIZE = 120;

    private static Path build(WorstCase program) {
        return Binaries.build("worst.s", program.source(SIZE), "g++ -s");
    }

    @ParameterizedTest
    @EnumSource(WorstCase.class)
    void eachWorstCaseRunsAndIsAnalysedExactly(WorstCase program) {
        Tools.output(build(program)); // without arguments it throws, so this ends well only if its tables are right

        Summary summary = Binaries.analyse(build(program)).summary();
        assertThat(summary.get(Count.THROWN_TYPES)).isEqualTo(program.types(SIZE));
        assertThat(summary.get(Count.JUMP_TABLES)).isEqualTo(program.jumpTables());
        assertThat(summary.get(Count.UNRESOLVED_TRANSFERS)).isZero();
        assertThat(summary.get(Count.MAY_BE_UNCAUGHT)).isZero();
    }

    @Test
    void peersAreTimedAndTheirFailuresShown() throws Exception {
        Settings settings = new Settings(List.of(
                "compare", build(WorstCase.SWITCH).toString(),
                "--tool", "true",
                "--runs", "2",
                "--peer", "Copier=cp",
                "--peer", "Broken=false"));
        ByteArrayOutputStream table = new ByteArrayOutputStream();
        Path scratch = Binaries.newFolder();

        assertThat(new Benchmark(settings, new PrintStream(table, true, StandardCharsets.UTF_8), scratch).run())
                .isTrue();

        assertThat(scratch.resolve("peer.json")).hasSameBinaryContentAs(build(WorstCase.SWITCH));
        assertThat(table.toString(StandardCharsets.UTF_8))
                .containsPattern("\\| objdump -d \\| [\\d.]+ \\| [\\d.]+ \\| 1\\.00 \\| [1-9]")
                .containsPattern("\\| Copier \\| [\\d.]+ \\|")
                .contains("| Broken | exit code 1 |");
    }

    @Test
    void otherCommandsAreTimedAgainstCfg() throws Exception {
        Settings settings =
                new Settings(List.of("commands", build(WorstCase.SWITCH).toString(), "--tool", "true"));
        ByteArrayOutputStream table = new ByteArrayOutputStream();

        new Benchmark(settings, new PrintStream(table, true, StandardCharsets.UTF_8), Binaries.newFolder()).run();

        assertThat(table.toString(StandardCharsets.UTF_8))
                .containsPattern("\\| `calls --format json` \\| [\\d.]+ \\|")
                .doesNotContain("| `cfg` |");
    }

    @Test
    void runsCombineToTheMedianTimeAndTheHighestPeak() {
        List<Measurement> runs =
                List.of(new Measurement(9, 1, 10, ""), new Measurement(1, 2, 30, ""), new Measurement(2, 7, 20, ""));
        assertThat(Measurement.combine(runs)).isEqualTo(new Measurement(2, 2, 30, ""));
    }

    @Test
    void anUnknownCaseIsRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Settings(List.of("worst", "swich")).cases())
                .withMessageContaining("switch");
    }
}
