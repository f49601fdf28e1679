package org.landfall.exceptions;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Confidence;
import org.landfall.Flow;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Landing;
import org.landfall.Options;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.CrossTarget;
import org.landfall.testing.Tools;

/** The program prints which handler takes which exception. The likely tier must have those and no other. */
class ConditionsTest {
    private static final String SOURCE = """
            #include <cstdio>
            #define APART __attribute__((noipa))
            #define CALLER(name, call) extern "C" APART void name() { \\
              try { call; } catch (int) { puts("int " #name); } catch (long) { puts("long " #name); } }
            volatile int sink;
            APART void check(bool strict) { sink = 1; if (strict) throw 1; }
            APART void forward(int level) { check(level > 2); sink = 2; }
            APART void choose(int kind) { switch (kind) { case 4: throw 4; case 5: throw 5L; case 6: sink = 6; } }
            APART void report(int* code) { if (!code) throw 7L; *code = 7; }
            struct Options { long size; bool strict; };
            APART void obey(const Options& options) { if (options.strict) throw 8; }
            APART void arm(Options& options) { options.strict = true; }
            CALLER(in_strict, check(true))
            CALLER(in_lax, check(false))
            CALLER(in_high, forward(3))
            CALLER(in_low, forward(2))
            CALLER(in_four, choose(4))
            CALLER(in_five, choose(5))
            CALLER(in_six, choose(6))
            CALLER(in_null, report(nullptr))
            CALLER(in_local, int code; report(&code))
            CALLER(in_unarmed, Options options = {}; obey(options))
            CALLER(in_armed, Options options = {}; arm(options); obey(options))
            int main() {
              in_strict(), in_lax(), in_high(), in_low(), in_four(), in_five(), in_six();
              in_null(), in_local(), in_unarmed(), in_armed();
            }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "g++ -O2", "g++ -Os -no-pie -fno-pie", "clang++-16 -O0 -w"})
    void argumentsDecideWhatComesOutOfACall(String compiler) {
        assertExact(Binaries.build("conditions.cc", SOURCE, compiler), List.of());
    }

    @ParameterizedTest
    @EnumSource(CrossTarget.class)
    void soTheyDoOnEveryArchitecture(CrossTarget target) {
        assertExact(Binaries.build("conditions.cc", SOURCE, target.tool("g++ -O2")), target.emulator());
    }

    @Test
    void withoutTracingNoConditionIsDecided() throws InputException {
        Analysis analysis = Landfall.analyse(
                Binaries.build("conditions.cc", SOURCE, "g++ -O2"),
                Options.defaults().withoutTracing());

        assertThat(catches(analysis, Confidence.CERTAIN)).contains("int in_strict", "int in_lax");
    }

    private static void assertExact(Path program, List<String> emulator) {
        List<String> ran = Tools.output(emulator, program).lines().toList();
        Analysis analysis = Binaries.analyse(program);

        assertThat(catches(analysis, Confidence.LIKELY)).hasSize(6).containsExactlyInAnyOrderElementsOf(ran);
        assertThat(catches(analysis, Confidence.BOUNDED)).containsAll(ran).contains("int in_lax");
    }

    private static Set<String> catches(Analysis analysis, Confidence least) {
        Set<String> found = new TreeSet<>();
        for (ThrowSite site : analysis.throwSites()) {
            for (Flow flow : site.flows()) {
                flow.landings(least).stream()
                        .filter(landing -> landing.action() == Landing.Action.CATCH)
                        .forEach(landing -> found.add(flow.type().name() + " "
                                + landing.via().function().name()));
            }
        }
        return found;
    }
}
