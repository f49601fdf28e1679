package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.IndirectTransfer.Status.EXACT;
import static org.landfall.IndirectTransfer.Status.UNRESOLVED;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.CompilerTables;
import org.landfall.testing.CrossTarget;
import org.landfall.testing.Graphs;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.UnwindTrace;
import org.landfall.testing.UnwindTrace.Fate;
import org.landfall.testing.UnwindTrace.Origin;

/** The same analyses on x86-32, PowerPC and AArch64. */
@Tag("system")
class OtherArchitecturesTest {
    @ParameterizedTest
    @CsvSource({
        "X86_32, 21, -O2", "X86_32, 22, -O0 -no-pie -fno-pie", "X86_32, 23, -Os -mstackrealign",
        "POWERPC, 24, -O2", "POWERPC, 25, -O0 -no-pie -fno-pie", "POWERPC, 26, -Os -fpic",
        "AARCH64, 27, -O2", "AARCH64, 28, -O0 -no-pie -fno-pie", "AARCH64, 29, -O2 -mbranch-protection=standard"
    })
    void generatedProgramsLandAsUnderQemu(CrossTarget target, int seed, String options) {
        Path program = Binaries.build("generated.cc", ThrowPrograms.program(seed), target.tool("g++ -w -s " + options));
        Map<Origin, Fate> observed = UnwindTrace.observed(program, target);
        assertThat(observed).isNotEmpty();
        assertThat(UnwindTrace.predicted(Binaries.analyse(program), observed.keySet()))
                .containsExactlyInAnyOrderEntriesOf(observed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "i686-linux-gnu-gcc -O0",
                "i686-linux-gnu-gcc -O2",
                "i686-linux-gnu-gcc -O2 -no-pie -fno-pie",
                "clang-16 --target=i686-linux-gnu -O2",
                "powerpc-linux-gnu-gcc -O0 -no-pie -fno-pie",
                "powerpc-linux-gnu-gcc -O2",
                "powerpc-linux-gnu-gcc -O2 -fpic",
                "aarch64-linux-gnu-gcc -O1 --param case-values-threshold=4",
                "aarch64-linux-gnu-gcc -O2 --param case-values-threshold=4",
                "clang-16 --target=aarch64-linux-gnu -O2",
                "clang-16 --target=aarch64-linux-gnu -Oz -moutline"
            })
    void tablesHaveTheCompilersTargets(String compiler) {
        CompilerTables truth = CompilerTables.of("shapes/switches.c", compiler + " -rdynamic");
        assertThat(truth.tables()).hasSizeGreaterThan(5);
        assertThat(exactTargets(Binaries.analyse(truth.program()))).containsAll(truth.tables());
    }

    @ParameterizedTest
    @ValueSource(strings = {"-O0 -static -fno-pie", "-O2 -static -fPIC"})
    void staticPowerPcProgramsHaveNoUnresolvedJump(String options) {
        String compiler = CrossTarget.POWERPC.tool("gcc -w " + options);
        Path built = Binaries.fixture("shapes/reconstruction.c", compiler);
        Map<String, Long> symbols = Binaries.symbols(built);
        Analysis analysis = Binaries.analyse(Binaries.stripped(built));

        assertThat(analysis.functionAt(symbols.get("give_up")).orElseThrow().returns())
                .isFalse();
        assertThat(exactTargets(analysis))
                .contains(Set.of(symbols.get("first"), symbols.get("second"), symbols.get("third")))
                .containsAll(
                        CompilerTables.of("shapes/reconstruction.c", compiler).tables());
        assertThat(analysis.functions().stream().flatMap(function -> Graphs.indirectBlocks(function).stream()))
                .filteredOn(block -> Graphs.status(block) == UNRESOLVED)
                .extracting(block -> block.instructions()
                        .get(block.instructions().size() - 1)
                        .text())
                .allMatch("bctrl"::equals);
    }

    @ParameterizedTest
    @CsvSource({"POWERPC, _Unwind_RaiseException", "AARCH64, _Unwind_RaiseException", "POWERPC, __longjmp"})
    void aReturnThatResumesAnotherFrameHasThatTarget(CrossTarget target, String resumer) {
        String source = """
                #include <setjmp.h>
                jmp_buf buffer;
                int main(int count, char **) {
                  if (setjmp(buffer)) return 0;
                  try { throw count; } catch (int) { longjmp(buffer, 1); }
                }
                """;
        Path program = Binaries.build("resume.cc", source, target.tool("g++ -O1 -static"));
        Analysis analysis = Binaries.analyse(program);
        Function main = analysis.functionsNamed("main").get(0);
        CallGraph calls = CallGraph.of(analysis);
        Block firstCall = main.blocks().stream()
                .filter(block -> block.edges().stream().anyMatch(edge -> edge.kind() == Edge.Kind.CALL))
                .findFirst()
                .orElseThrow();
        long pad = main.blocks().stream()
                .flatMap(block -> block.edges().stream())
                .filter(edge -> edge.kind() == Edge.Kind.UNWIND)
                .flatMapToLong(edge -> edge.target().stream())
                .findFirst()
                .orElseThrow();

        Function function =
                analysis.functionAt(Binaries.symbols(program).get(resumer)).orElseThrow();
        assertThat(calls.returnsOf(function).addresses()).contains(resumer.endsWith("jmp") ? firstCall.end() : pad);
        assertThat(calls.returnsOf(main).addresses()).doesNotContain(pad, firstCall.end());
    }

    private static List<Set<Long>> exactTargets(Analysis analysis) {
        return analysis.functions().stream()
                .flatMap(function -> Graphs.indirectBlocks(function).stream())
                .filter(block -> Graphs.status(block) == EXACT)
                .map(Graphs::targets)
                .toList();
    }
}
