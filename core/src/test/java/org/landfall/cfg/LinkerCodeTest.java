package org.landfall.cfg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Function;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.CrossTarget;
import org.landfall.testing.FunctionOracle;
import org.landfall.testing.Stripping;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** What linkers and optimisers put between a call and its target is followed, and is no function. */
@Tag("system")
class LinkerCodeTest {
    private static final String THROWS_FROM_AFAR = """
            #include <cstdio>
            [[gnu::noinline, gnu::section(".far")]] void load(int count) { if (count > 0) throw count; }
            int main(int count, char**) { try { load(count); } catch (int) { std::puts("caught"); } }
            """;

    private static final String IFUNC = """
            #include <cstdio>
            volatile bool wide;
            static int narrow(int value) { if (value > 0) throw value; return 1; }
            static int broad(int value) { return value * 3; }
            extern "C" auto choose() { return wide ? broad : narrow; }
            [[gnu::ifunc("choose")]] int sum(int);
            """;

    private static final String CALLS_SUM = """
            #include <cstdio>
            int sum(int);
            int main(int count, char**) { try { return CALLEE(count); } catch (int) { std::puts("caught"); } }
            """;

    private static final String SMALL = """
            #include <stdio.h>
            #include <stdlib.h>
            __attribute__((noinline)) int twice(int value) { return value * 2; }
            __attribute__((noinline)) int both(int value) { return twice(value) * 7 + twice(value + 1); }
            int main(int count, char **words) { return printf("%d\\n", both(count > 1 ? atoi(words[1]) : 1)) < 0; }
            """;

    @ParameterizedTest
    @CsvSource({
        "AARCH64, -fuse-ld=bfd",
        "AARCH64, -fuse-ld=gold",
        "AARCH64, -fuse-ld=lld",
        "AARCH64, -fuse-ld=lld -no-pie -fno-pie",
        "POWERPC, -fuse-ld=bfd -no-pie -fno-pie",
        "POWERPC, -fuse-ld=bfd"
    })
    void aThrowIsFollowedThroughVeneers(CrossTarget target, String options) {
        String placement = " -Wl,--section-start=.far=0x22000000,--section-start=.text=0x11000000";
        String compiler = options.contains("lld") ? "clang++-16 --target=aarch64-linux-gnu" : target.tool("g++");
        Path program = Binaries.build("far.cc", THROWS_FROM_AFAR, compiler + " -O2 " + options + placement);

        assertCaught(program, target.emulator());
        assertThat(new FunctionOracle(program, program)
                        .score(Binaries.analyse(Binaries.stripped(program)))
                        .invented())
                .allMatch(entry -> entry.contains("__wrap_main"));
        assertThat(Binaries.analyse(program).functions())
                .map(Function::name)
                .noneMatch(name -> name.matches(".*(Thunk|veneer).*"));
    }

    @ParameterizedTest
    @CsvSource({"X86_32, -fno-pic -pie", "POWERPC, -fno-pic -pie -mbss-plt"})
    void aThrowIsFollowedThroughTextRelocations(CrossTarget target, String options) {
        Path program = Binaries.build("text.cc", THROWS_FROM_AFAR, target.tool("g++ -O2 -Wl,-z,notext " + options));

        assertThat(Tools.output("readelf", "-d", program)).contains("TEXTREL");
        assertCaught(program, target.emulator());
    }

    @ParameterizedTest
    @CsvSource({"x86_64, android", "x86_64, 'android+relr,--use-android-relr-tags'", "i686, android"})
    void packedRelocationsGiveTheSameFlowsAsPlainOnes(String machine, String packing) {
        String source = "struct Base {}; struct Failure : Base {};\n"
                + THROWS_FROM_AFAR.replace("throw count", "throw Failure()").replace("catch (int)", "catch (Base&)");
        String compiler = "clang++-16 -O2 -fPIC -shared -fuse-ld=lld --target=" + machine + "-linux-gnu";
        Path packed = Binaries.build("packed.cc", source, compiler + " -Wl,--pack-dyn-relocs=" + packing);

        assertThat(Tools.output("llvm-readelf", "-d", packed)).contains("ANDROID_REL");
        assertThat(caughtTypes(Binaries.analyse(packed)))
                .containsExactly("Failure")
                .isEqualTo(caughtTypes(Binaries.analyse(Binaries.build("packed.cc", source, compiler))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-static -DCALLEE=sum",
                "-static -DCALLEE=pointer",
                "-DCALLEE=sum",
                "-no-pie -fno-pie -DCALLEE=pointer"
            })
    void aThrowIsFollowedThroughAnIfuncStub(String options) {
        String source = IFUNC + "int (*volatile pointer)(int) = sum;\n" + CALLS_SUM;

        assertCaught(Binaries.build("ifunc.cc", source, "g++ -O2 " + options), List.of());
    }

    @ParameterizedTest
    @CsvSource({"X86_32", "POWERPC", "AARCH64"})
    void anIfuncStubIsFollowedOnEveryArchitecture(CrossTarget target) {
        assertCaught(
                Binaries.build("ifunc.cc", IFUNC + CALLS_SUM, target.tool("g++ -O2 -static -DCALLEE=sum")),
                target.emulator());
    }

    @Test
    void anIfuncOfALibraryIsFollowed() throws IOException {
        Path library = Binaries.build("ifunc.cc", IFUNC, "g++ -O2 -shared -fPIC");
        Path program = Binaries.build("client.cc", CALLS_SUM, "g++ -O2 -DCALLEE=sum " + library);

        Analysis analysis =
                Landfall.analyse(program, Options.defaults().withoutDebugInfo().withLibraries());

        var observed = UnwindTrace.observed(program);
        assertThat(observed).isNotEmpty();
        assertThat(UnwindTrace.predicted(analysis, observed.keySet())).isEqualTo(observed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "powerpc-linux-gnu-gcc -fuse-ld=gold",
                "powerpc-linux-gnu-gcc -Wl,--no-ld-generated-unwind-info",
                "i686-linux-gnu-gcc -falign-functions=128",
                "gcc -fuse-ld=gold -falign-functions=32"
            })
    void paddingAndLazyBindingAreNoFunctions(String compiler) {
        Path program = Binaries.build("small.c", SMALL, compiler + " -O2");

        FunctionOracle.Score score =
                new FunctionOracle(program, program).score(Binaries.analyse(Binaries.stripped(program)));

        assertThat(score.invented()).isEmpty();
        assertThat(score.missed()).isEmpty();
    }

    @Test
    void theSymbolsOfStubsNameNoFunctions() {
        Path program = Binaries.build("small.c", SMALL, "gcc -O2 -fuse-ld=mold");
        Analysis analysis = Binaries.analyse(program);

        assertThat(Binaries.symbols(program)).containsKey("printf$plt");
        assertThat(analysis.functions()).map(Function::name).noneMatch(name -> name.contains("$plt"));
        assertThat(analysis.functionsNamed("main").get(0).blocks())
                .flatMap(Block::edges)
                .anyMatch(edge -> edge.importName().equals(Optional.of("printf")));
    }

    @Test
    void theOldCopiesThatBoltLeavesAreNoFunctions() throws IOException {
        Path moved = Binaries.newFolder().resolve("moved");
        Tools.output(
                "llvm-bolt-16", Binaries.build("small.c", SMALL, "gcc -O2 -Wl,--emit-relocs"), "-lite=0", "-o", moved);

        Analysis analysis = Binaries.analyse(Stripping.withoutSymbolTable(moved));

        assertThat(new FunctionOracle(moved, moved).score(analysis).errors()).isZero();
        assertThat(analysis.warnings()).isEmpty();
    }

    private static void assertCaught(Path program, List<String> emulator) {
        assertThat(Tools.output(emulator, program)).isEqualTo("caught\n");
        assertThat(caughtTypes(Binaries.analyse(Binaries.stripped(program)))).contains("int");
    }

    private static List<String> caughtTypes(Analysis analysis) {
        return analysis.throwSites().stream()
                .flatMap(site -> site.flows().stream())
                .filter(flow -> flow.mayBeCaught() && !flow.landings().isEmpty())
                .map(flow -> flow.type().name())
                .toList();
    }
}
