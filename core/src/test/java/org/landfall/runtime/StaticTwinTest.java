package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.landfall.Analysis;
import org.landfall.Confidence;
import org.landfall.Flow;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.Tools;

/** A stripped static build must give the same answers for the program's own code as its dynamic twin. */
@Tag("system")
class StaticTwinTest {
    @ParameterizedTest
    @EnumSource(names = {"GNU_STATIC", "GNU_STATIC_PIE", "GNU_STATIC_CXX_ONLY", "LLVM_STATIC"})
    void throwsAndVerdictsAreTheSame(Build build) {
        for (String source : List.of("exact.cc", "pointers.cc")) {
            assertSame(build.of(source), build.dynamicTwin().of(source));
        }
    }

    @ParameterizedTest
    @CsvSource({"GNU_STATIC,1", "LLVM_STATIC,3"})
    void generatedProgramsAreTheSame(Build build, int seed) {
        String source = "-w " + Binaries.write("generated.cpp", ThrowPrograms.program(seed));
        assertSame(build.of(source), build.dynamicTwin().of(source));
    }

    @ParameterizedTest
    @CsvSource({"i686,i386", "powerpc,ppc", "aarch64,aarch64"})
    void theRuntimeIsRecognisedOnEveryArchitecture(String system, String emulated) {
        Path binary = Scenarios.build(system + "-linux-gnu-g++ -O2 -static exact.cc");
        Path stripped = Binaries.newFolder().resolve("stripped");
        Tools.output(system + "-linux-gnu-strip", binary, "-o", stripped);
        Analysis analysis = Binaries.analyse(stripped);
        assertThat(analysis.warnings()).isEmpty();
        for (String scenario : List.of("Helper", "Pointer", "Forbidden", "Sorted", "PosixThread", "AtExit")) {
            Scenarios.Outcome actual = Scenarios.run(binary, scenario, "qemu-" + emulated);
            Scenarios.Outcome predicted = Scenarios.predicted(Scenarios.flows(analysis, scenario), binary);
            assertThat(predicted.pads()).as(scenario).containsAll(actual.pads());
            assertThat(predicted.dies() || !actual.dies()).as(scenario).isTrue();
        }
    }

    @Test
    void theJumpOfLlvmsUnwinderReachesThePads() {
        Path binary = Build.LLVM_STATIC.of("exact.cc");
        long jumper = Binaries.symbols(binary).get("__libunwind_Registers_x86_64_jumpto");
        assertThat(Scenarios.analyseStripped(binary).functions().stream()
                        .flatMap(function -> function.blocks().stream()))
                .filteredOn(block -> block.start() == jumper)
                .isNotEmpty()
                .allMatch(block -> block.indirect().orElseThrow().method().equals("unwinder"));
    }

    @Test
    void aRuntimeThatIsNotRecognisedIsReported() {
        Path runtime = Binaries.build("runtime.c", """
                void __gxx_personality_v0(void) {}
                char _ZTIi[16];
                void _Unwind_Resume(void) {}
                void __cxa_begin_catch(void) {}
                void __cxa_end_catch(void) {}
                """, "gcc -c");
        Path binary = Binaries.build("main.cc", """
                void (*volatile work)();
                struct Guard { ~Guard() { work(); } };
                int main() { try { Guard guard; work(); } catch (int) {} }
                """, "gcc -O1 -s " + runtime);
        Analysis analysis = Binaries.analyse(binary);
        assertThat(analysis.warnings()).singleElement().asString().contains("not recognised");
        assertThat(analysis.hasFailedPass()).isTrue();
        assertThat(analysis.functions()).allMatch(function -> function.doubts().contains("failed-pass"));
    }

    @Test
    void theRuntimesOwnTerminateHandlerCatchesWhatItRethrows() {
        Path binary =
                Binaries.build("dies.cc", "#include <new>\nint main() { throw std::bad_alloc(); }", "g++ -O1 -static");
        long handler = Binaries.symbols(binary).get("_ZN9__gnu_cxx27__verbose_terminate_handlerEv");

        assertThat(Tools.run(Map.of(), binary).err()).contains("what():");
        assertThat(Binaries.analyse(Binaries.stripped(binary))
                        .functionAt(handler)
                        .orElseThrow()
                        .tryRanges())
                .anyMatch(range -> range.clauses().size() > 1
                        && !range.typesReaching(range.clauses().get(0)).isEmpty());
    }

    private static void assertSame(Path linkedIn, Path dynamic) {
        Set<String> own = Binaries.symbols(dynamic).keySet();
        assertThat(verdicts(linkedIn, own, Confidence.LIKELY))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(verdicts(dynamic, own, Confidence.LIKELY));
        assertThat(verdicts(linkedIn, own, Confidence.BOUNDED)).containsAll(verdicts(dynamic, own, Confidence.BOUNDED));
    }

    /** One line for each flow from a throw in the functions called {@code own}, and one for each of its landings. */
    private static List<String> verdicts(Path binary, Set<String> own, Confidence tier) {
        Map<Long, String> names = new HashMap<>();
        Binaries.symbols(binary).forEach((name, address) -> {
            if (own.contains(name)) {
                names.put(address, name);
            }
        });
        List<String> lines = new ArrayList<>();
        for (ThrowSite site : Scenarios.analyseStripped(binary).throwSites()) {
            for (Flow flow : names.containsKey(site.function().entry()) ? site.flows() : List.<Flow>of()) {
                String name = site.kind() + " in " + names.get(site.function().entry()) + ": "
                        + flow.type().mangled();
                lines.add(name + ", uncaught " + flow.mayBeUncaught() + ", terminates " + flow.mayTerminate());
                flow.landings(tier).stream()
                        .filter(each -> names.containsKey(each.via().function().entry()))
                        .map(each -> name + " lands in "
                                + names.get(each.via().function().entry()) + " " + each.selector())
                        .forEach(lines::add);
            }
        }
        return lines;
    }
}
