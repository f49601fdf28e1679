package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** The gate must fail exactly where a real run aborts. */
@Tag("system")
class GateTest {
    private static final int ABORTED = 134;
    private static final List<String> INPUTS = List.of("x", "1", "7", "9990", "(", "--", "99999999999999");

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "g++ -O0", "clang++-16 -O2"})
    void everydayCode(String compiler) {
        Path program = Binaries.fixture("audit/gate.cc", compiler + " -std=c++17 -pthread");
        List<String> cases = Binaries.symbols(program).keySet().stream()
                .filter(name -> name.matches("(safe|bug)_[a-z_]+"))
                .toList();
        List<String> aborting = cases.stream()
                .filter(name -> INPUTS.stream()
                        .anyMatch(input ->
                                Tools.run(Map.of(), program, name, input).status() == ABORTED))
                .toList();
        assertThat(aborting)
                .hasSizeGreaterThan(20)
                .containsExactlyInAnyOrderElementsOf(
                        cases.stream().filter(name -> name.startsWith("bug_")).toList());

        Set<String> blamed = AuditRun.byDefault(program, "--format", "json").findings().stream()
                .filter(finding -> finding.get("severity").asText().equals("error"))
                .map(finding -> finding.get("path").findValuesAsText("name").stream()
                        .filter(cases::contains)
                        .findFirst()
                        .orElse("no case"))
                .collect(Collectors.toSet());

        assertThat(blamed).containsExactlyInAnyOrderElementsOf(aborting);
    }

    static Stream<Arguments> programs() {
        return Stream.of(
                arguments("threads.cc", "g++ -O2 -pthread -DCANCELS", "swallowed-cancellation"),
                arguments("threads.cc", "g++ -O2 -pthread -DCANCELS -DRETHROWS", ""),
                arguments("threads.cc", "clang++-16 -O2 -pthread", "swallowed-cancellation"),
                arguments("future.cc", "g++ -O2 -pthread -DCAUGHT=long", "leaves-main"),
                arguments("retry.cc", "clang++-16 -O2", ""),
                arguments("retry.cc", "g++ -O2 -Wl,--no-eh-frame-hdr", "no-call-frame"),
                arguments("retry.cc", "g++ -O2 -static", ""),
                arguments("moved.cc", "clang++-16 -O2", "noexcept"),
                arguments("coroutine.cc", "g++ -O2 -std=c++20", ""),
                arguments("wrapped.cc", "g++ -O2 -Wl,--wrap=main", ""));
    }

    @ParameterizedTest
    @MethodSource("programs")
    void wholePrograms(String fixture, String compiler, String kind) {
        Path program = Binaries.fixture("audit/" + fixture, compiler);

        assertGate(program, Tools.run(Map.of(), program, "fail"), AuditRun.of(program, "--format", "json"), kind);
    }

    @Test
    void whatATaskThrowsDoesNotLeaveItsThread() {
        Path program = Binaries.fixture("audit/future.cc", "g++ -O2 -pthread -DCAUGHT=int");

        assertThat(Tools.run(Map.of(), program, "fail").status()).isZero();
        assertThat(AuditRun.of(program).status()).isZero();
    }

    @Test
    void aThrowOutOfASignalHandlerOnlyWarns() {
        Path program = Binaries.fixture("audit/interrupt.cc", "g++ -O2");
        AuditRun audit = AuditRun.of(program, "--format", "json");

        assertThat(Tools.run(Map.of(), program).status()).isZero();
        assertThat(audit.status()).as(audit.out()).isZero();
        assertThat(audit.findings())
                .allMatch(finding -> finding.get("severity").asText().equals("warning"))
                .anyMatch(finding -> finding.get("kind").asText().equals("leaves-signal-handler"));
    }

    @Test
    void aLibraryWithItsOwnUnwinder() {
        String hidden = "g++ -O2 -fPIC -shared -static-libgcc -static-libstdc++ -Wl,--exclude-libs,ALL";
        Path library = Binaries.build("library.cc", "void fail() { throw 1; }", hidden);
        Path program = Binaries.build(
                "user.cc", "void fail(); int main() { try { fail(); } catch (int) {} }", "g++ " + library);

        assertGate(
                program,
                Tools.run(Map.of(), program),
                AuditRun.byDefault(program, "--format", "json"),
                "two-unwinders");
    }

    @Test
    void throwsThatShareTheirOutlinedEndKeepTheirTypes() {
        Path program = Binaries.build("outlined.cc", """
                template <int N> struct Code { int value; };
                volatile int seen;
                template <int N> [[gnu::noinline]] static void check(int count) { if (count > 0) throw Code<N>{count}; }
                template <int N> [[gnu::noinline]] static void run(int count) {
                  try { check<N>(count); } catch (const Code<N>& code) { seen = code.value + N; }
                }
                int main(int n, char**) { run<1>(n), run<2>(n), run<3>(n), run<4>(n), run<5>(n), run<6>(n); }
                """, "clang++-16 --target=aarch64-linux-gnu -Oz -fuse-ld=lld-16");
        assertThat(Binaries.symbols(program)).containsKey("OUTLINED_FUNCTION_0");

        assertGate(
                program,
                Tools.run(Map.of(), "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", program),
                AuditRun.of(program, "--format", "json"),
                "");
    }

    @Test
    void saysWhichLibrariesItReadAndWhichItCouldNot() throws IOException {
        Path found = Binaries.build("found.c", "void found(void) {}", "gcc -shared -fPIC");
        Path lost = Binaries.build("lost.c", "void lost(void) {}", "gcc -shared -fPIC -Wl,-soname,liblost.so");
        Path program = Binaries.build(
                "user.c", "void found(void), lost(void); int main() { found(); lost(); }", "gcc " + found + " " + lost);

        assertThat(AuditRun.byDefault(program).out())
                .contains("Libraries read: " + found.getFileName(), "could not read liblost.so");
        assertThat(AuditRun.of(program).out()).doesNotContain("Libraries read", "liblost");
        assertThat(AuditRun.of(program, "--libraries").status()).isEqualTo(ExitCode.USAGE);
    }

    /** @param kind that of every error; empty for a program that must have neither errors nor warnings */
    private static void assertGate(Path program, Tools.Result real, AuditRun audit, String kind) {
        assertThat(real.status()).as("%s: %s", program, real.err()).isEqualTo(kind.isEmpty() ? 0 : ABORTED);
        assertThat(audit.status()).as(audit.out()).isEqualTo(kind.isEmpty() ? ExitCode.DONE : ExitCode.FINDINGS);
        assertThat(audit.findings())
                .filteredOn(finding ->
                        kind.isEmpty() || finding.get("severity").asText().equals("error"))
                .allMatch(finding -> finding.get("kind").asText().equals(kind));
    }
}
