package org.landfall.exceptions;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.testing.Binaries;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;
import org.landfall.testing.UnwindTrace.Fate;
import org.landfall.testing.UnwindTrace.Origin;

/** Programs that take every path in one run: the analysis must give exactly the landings that the runtime makes. */
@Tag("system")
class RealRuntimeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1 | g++ -O2",
                "2 | g++ -O0 -no-pie -fno-pie",
                "3 | g++ -Os -fno-plt -Wl,-z,now",
                "4 | g++ -O3 -flto -Wl,-z,pack-relative-relocs",
                "5 | g++ -O2 -fcf-protection=full -Wl,-z,ibtplt",
                "6 | g++ -O2 -fuse-ld=mold",
                "7 | g++ -O1 -fuse-ld=gold",
                "8 | g++ -O2 -mcmodel=large -no-pie -fno-pie",
                "9 | g++ -O2 -mcmodel=large",
                "10 | g++ -O2 -mindirect-branch=thunk -mfunction-return=thunk",
                "11 | g++ -O2 -mindirect-branch=thunk-inline -mfunction-return=thunk-inline",
                "12 | clang++-16 -O2 -fuse-ld=lld",
                "13 | clang++-16 -O0",
                "14 | clang++-16 -Os -no-pie -fno-pie",
                "15 | clang++-16 -O1 -stdlib=libc++",
                "16 | clang++-16 -O2 -mretpoline -fuse-ld=lld -Wl,-z,retpolineplt",
                "17 | clang++-16 -O2 -fbasic-block-sections=all"
            })
    void generatedPrograms(int seed, String compiler) {
        assertExact(Binaries.build("generated.cc", ThrowPrograms.program(seed), compiler + " -w -s"));
    }

    static Stream<Arguments> fixtures() {
        List<String> compilers = List.of("g++ -O0", "g++ -O2", "clang++-16 -O2");
        return Stream.of("matching", "specifications", "recursion_and_tails", "nested", "shared_begin", "many_clauses")
                .flatMap(name -> compilers.stream().map(compiler -> Arguments.of(name, compiler)));
    }

    @ParameterizedTest
    @MethodSource("fixtures")
    void writtenPrograms(String name, String compiler) {
        String source = Binaries.resource("fixtures/flow/ways.h") + Binaries.resource("fixtures/flow/" + name + ".cc");
        String standard = name.equals("specifications") ? "c++14" : "c++17";
        assertExact(Binaries.build(name + ".cc", source, compiler + " -w -s -std=" + standard));
    }

    @Test
    void aSelectorIsComparedWithARegisterThatWasSetBeforeTheThrow() {
        String source = """
                [[gnu::noipa]] void fail() { throw 7L; }
                [[gnu::noipa]] void inner() { try { fail(); } catch (long) {} }
                int main() { try { inner(); } catch (long) { return 1; } }
                """;
        String assembly = Tools.output("cat", Binaries.build("hoisted.cc", source, "g++ -O1 -S"));
        String hoisted = assembly.replaceFirst(
                        "\\tcall\\t_Z4failv", "\tmovl $1, %ebx\n\tcall _Z4failv".replace("$", "\\$"))
                .replaceFirst("cmpq\\t\\$1, %rdx", "cmpq %rbx, %rdx");

        assertThat(hoisted).contains("movl $1, %ebx", "cmpq %rbx, %rdx");
        assertExact(Binaries.build("hoisted.s", hoisted, "g++ -s"));
    }

    @Test
    void aClauseThatAChainRepeatsGivesOneLanding() {
        String source = "void unknown(); int n; void f() { try { try { unknown(); } catch (int) { n = 1; } }"
                + " catch (long) { n = 2; } catch (int) { n = 3; } }";
        Analysis analysis = Binaries.analyse(Binaries.build("repeated.cc", source, "g++ -w -shared -fPIC"));
        assertThat(analysis.externalThrowSites().get(0).flows())
                .filteredOn(flow -> flow.type().mangled().equals("*"))
                .flatMap(Flow::landings)
                .extracting(landing -> landing.via().address() + " " + landing.selector())
                .hasSize(2)
                .doesNotHaveDuplicates();
    }

    private static void assertExact(Path program) {
        Map<Origin, Fate> observed = UnwindTrace.observed(program);
        assertThat(observed).isNotEmpty();
        assertThat(UnwindTrace.predicted(Binaries.analyse(program), observed.keySet()))
                .containsExactlyInAnyOrderEntriesOf(observed);
    }
}
