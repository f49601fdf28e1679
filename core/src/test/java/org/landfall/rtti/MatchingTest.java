package org.landfall.rtti;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** Every type is thrown at a handler for every other, and the runtime's own answers are the truth. */
@Tag("system")
class MatchingTest {
    private static final String FIRST_UNIT = """
            struct Base {};
            struct Other {};
            struct Node;
            namespace { struct Local : Other {}; }
            void throwLocal(int) { throw Local(); }
            void throwIncomplete(int) { throw (Node**) nullptr; }
            void catchLocal(void (*thrower)(int), int way) { try { thrower(way); } catch (Local&) {} catch (...) {} }
            void catchIncomplete(void (*thrower)(int), int way) { try { thrower(way); } catch (Node**) {} catch (...) {} }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"g++", "clang++-16", "clang++-16 -stdlib=libc++"})
    void handlersTakeWhatTheRuntimeSays(String compiler) {
        Path unit = Binaries.build("first.cc", FIRST_UNIT, compiler + " -w -O1 -c -fPIE");
        Path program = Binaries.fixture("flow/all_pairs.cc", compiler + " -w -O1 -s -std=c++17 " + unit);

        var observed = UnwindTrace.observed(program);

        assertThat(observed).hasSizeGreaterThan(40);
        var predicted = UnwindTrace.predicted(Binaries.analyse(program), observed.keySet());
        assertThat(UnwindTrace.onlyIn(observed, predicted)).isEmpty();
        // As far as the analysis can tell, main may call a thrower itself.
        assertThat(UnwindTrace.onlyIn(predicted, observed))
                .filteredOn(line -> !line.endsWith("uncaught"))
                .isEmpty();
    }

    /** libstdc++ compares the names of the two descriptors, and libc++abi their addresses. */
    @ParameterizedTest
    @CsvSource({"g++, hidden", "clang++-16 -stdlib=libc++, hidden", "clang++-16 -stdlib=libc++, default"})
    void aTypeThatEachFileDescribesForItselfMatchesAsInARun(String compiler, String visibility) throws IOException {
        String shared = "struct [[gnu::visibility(\"%s\")]] Fault {};\nvoid fail();\n".formatted(visibility);
        Path library = Binaries.build(
                "library.cc", shared + "void fail() { throw Fault(); }", compiler + " -O1 -shared -fPIC");
        Path program = Binaries.build(
                "main.cc",
                shared + "int main() { try { fail(); } catch (Fault&) {} catch (...) { return 1; } }",
                compiler + " -O1 " + library);

        Analysis analysis =
                Landfall.analyse(program, Options.defaults().withoutDebugInfo().withLibraries());

        var observed = UnwindTrace.observed(program);
        assertThat(observed).hasSize(1);
        assertThat(UnwindTrace.predicted(analysis, observed.keySet())).isEqualTo(observed);
    }

    @Test
    void aStrippedStaticFileShowsItsRuntime() {
        String source = """
                struct Record { int* field; };
                [[gnu::noinline]] void reject() { throw &Record::field; }
                int main() { try { reject(); } catch (const int* const Record::*) {} }
                """;
        Path program = Binaries.build(
                "member.cc",
                source,
                "clang++-16 -O1 -s -stdlib=libc++ -static -fuse-ld=lld -L/usr/lib/llvm-16/lib -l:libunwind.a");

        assertThat(Tools.run(Map.of(), program).status()).isNotZero();
        assertThat(Binaries.analyse(program).throwSites())
                .flatMap(ThrowSite::flows)
                .filteredOn(flow -> flow.type().name().contains("Record"))
                .singleElement()
                .matches(flow -> flow.mayBeUncaught() && !flow.mayBeCaught());
    }
}
