package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Audit;
import org.landfall.Call;
import org.landfall.ExceptionType;
import org.landfall.Finding;
import org.landfall.Finding.Confidence;
import org.landfall.Finding.Kind;
import org.landfall.Finding.Severity;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** Compares findings with how the programs really end. */
@Tag("system")
class AuditFindingsTest {
    private static final int ABORTED = 134;
    private static final String FIXED = " -std=c++14 -w -pthread -no-pie -fno-pie";
    private static final Pattern FATAL_TYPE = Pattern.compile("(?:instance of '|exception of type )([\\w:]+)");
    private static final Map<String, Kind> KINDS = Map.ofEntries(
            Map.entry("Main", Kind.LEAVES_MAIN),
            Map.entry("Thread", Kind.LEAVES_THREAD),
            Map.entry("Initialiser", Kind.LEAVES_INITIALISER),
            Map.entry("Exit", Kind.LEAVES_EXIT_HANDLER),
            Map.entry("Signal", Kind.LEAVES_SIGNAL_HANDLER),
            Map.entry("Noexcept", Kind.NOEXCEPT),
            Map.entry("Specification", Kind.SPECIFICATION),
            Map.entry("Unwinding", Kind.DURING_UNWINDING),
            Map.entry("Rethrown", Kind.LEAVES_MAIN),
            Map.entry("Callback", Kind.LEAVES_MAIN),
            Map.entry("Virtual", Kind.LEAVES_MAIN));
    private static final List<String> HARMLESS = List.of("Caught", "Allowed", "First", "Delegated");

    static Path endings(String compiler) {
        return Binaries.fixture("audit/endings.cc", compiler + FIXED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "g++ -O0", "clang++-16 -O2", "clang++-16 -O1 -stdlib=libc++"})
    void findsEachWayThatTheProgramDies(String compiler) {
        Path program = endings(compiler);
        List<Finding> findings = audit(program).findings();
        KINDS.forEach((scenario, kind) -> {
            Tools.Result run = run(program, scenario);
            List<Finding> matching = findings.stream()
                    .filter(finding -> typeOf(finding).equals(fatalType(run)) && finding.kind() == kind)
                    .toList();
            assertThat(matching).as(scenario).anySatisfy(finding -> assertPathWasRun(finding, run));
            boolean indirect = scenario.equals("Virtual");
            assertThat(matching.get(0).confidence())
                    .as(scenario)
                    .isEqualTo(indirect ? Confidence.LIKELY : Confidence.CERTAIN);
        });
        for (String scenario : HARMLESS) {
            assertThat(run(program, scenario).status()).isZero();
            assertThat(findings)
                    .as(scenario)
                    .noneMatch(finding -> typeOf(finding).equals(scenario) && finding.severity() == Severity.ERROR);
        }
    }

    /** The frames above the throw are on the stack that the program printed. The first is inside the constructor. */
    private static void assertPathWasRun(Finding finding, Tools.Result run) {
        Set<Long> stack = new HashSet<>();
        run.err()
                .lines()
                .filter(line -> line.startsWith("frame "))
                .forEach(line -> stack.add(Long.decode(line.substring("frame ".length()))));
        List<Call> path = finding.path();
        for (int index = 1; index < path.size(); index++) {
            boolean rethrow =
                    path.get(index).function().equals(path.get(index - 1).function());
            if (!rethrow && !path.get(index).isTailCall()) {
                assertThat(stack).contains(path.get(index).next());
            }
        }
        assertThat(finding.throwSite().kind()).isEqualTo(ThrowSite.Kind.THROW);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "clang++-16 -O2"})
    void findsTheRethrowWithNothingCaughtAndNotTheOneInAHelper(String compiler) {
        Path program = endings(compiler);
        assertThat(run(program, "Bare").err()).contains("without an active exception");
        assertThat(run(program, "Delegated").out()).contains("delegated");
        assertThat(audit(program).findings())
                .filteredOn(finding -> finding.kind() == Kind.NOTHING_CAUGHT)
                .singleElement()
                .satisfies(finding -> {
                    assertThat(finding.severity()).isEqualTo(Severity.ERROR);
                    assertThat(finding.throwSite().function().entry())
                            .isEqualTo(Binaries.symbols(program).get("_Z11bareRethrowv"));
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "clang++-16 -O2"})
    void listsTheHandlerThatNoScenarioEnters(String compiler) {
        Path program = endings(compiler);
        StringBuilder printed = new StringBuilder();
        List.of("Caught", "Allowed", "Unwinding", "Delegated", "Rethrown")
                .forEach(scenario -> printed.append(run(program, scenario).out()));
        assertThat(printed).contains("caught", "allowed", "delegated").doesNotContain("never");
        assertThat(audit(program).unreachedHandlers())
                .flatMap(handler -> handler.clause().types())
                .containsExactly(new ExceptionType("5Never"));
    }

    @Test
    void findsTheExportsThatKillAProgramInC() {
        Path library = Binaries.fixture("audit/library.cc", "g++ -O2 -shared -fPIC");
        Path host = Binaries.fixture("audit/host.c", "gcc");
        List<String> fatal = List.of("leaky", "leaky_too", "tight").stream()
                .filter(name -> Tools.run(Map.of(), host, library, name).status() == ABORTED)
                .toList();
        assertThat(audit(library).findings())
                .filteredOn(finding -> finding.severity() == Severity.ERROR)
                .allMatch(finding -> finding.kind() == Kind.LEAVES_C_EXPORT)
                .map(finding -> finding.end().function().name())
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(fatal);
    }

    @Test
    void findsCodeThatTheUnwinderCannotPass() {
        Path middle = Binaries.build(
                "middle.c",
                "void inner(void); int middle(void) { inner(); return 1; }",
                "gcc -c -O1 -fno-asynchronous-unwind-tables -fno-unwind-tables");
        String source = """
                extern "C" int middle();
                extern "C" void inner() { throw 1; }
                int main() { try { return middle(); } catch (int) { return 0; } }
                """;
        Path program = Binaries.build("outer.cc", source, "g++ -O1 " + middle);
        assertThat(fatalType(Tools.run(Map.of(), program))).isEqualTo("int");
        assertThat(audit(program).findings())
                .filteredOn(finding -> finding.severity() == Severity.ERROR)
                .map(Finding::kind)
                .containsExactly(Kind.NO_CALL_FRAME);
    }

    @Test
    void aProgramWithoutUnwindTablesHasOneFindingForEachThrow() {
        Path thrower = Binaries.build("thrower.cc", "void fail() { throw 1; }", "g++ -c");
        String source = """
                void fail();
                int first() { fail(); return 1; }
                int second() { fail(); return 2; }
                int main() { return first() + second(); }
                """;
        Path program =
                Binaries.build("bare.cc", source, "g++ -fno-exceptions -fno-asynchronous-unwind-tables " + thrower);
        assertThat(fatalType(Tools.run(Map.of(), program))).isEqualTo("int");
        assertThat(audit(program).findings()).map(Finding::kind).containsExactly(Kind.NO_CALL_FRAME);
    }

    @Test
    void aSubclassOfBadAllocIsFoldedLikeIt() {
        String source = """
                #include <new>
                struct NoMemory : std::bad_alloc {};
                int main() { throw NoMemory(); }
                """;
        Path program = Binaries.build("memory.cc", source, "g++");
        String fatal = fatalType(Tools.run(Map.of(), program));
        assertThat(audit(program).findings())
                .filteredOn(finding -> typeOf(finding).equals(fatal))
                .flatMap(finding -> finding.fold().stream().toList())
                .containsExactly(Finding.Fold.ALLOCATION);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O2", "g++ -O0", "clang++-16 -O2 -stdlib=libc++"})
    void aCorrectProgramPasses(String compiler) {
        Path program = Binaries.fixture("audit/correct.cc", compiler);
        assertThat(Tools.output(program)).endsWith("failed\n");
        AuditRun run = AuditRun.of(Binaries.stripped(program));
        assertThat(run.status()).as(run.out()).isZero();
        assertThat(run.out()).doesNotContain("meets noexcept", "std::bad_alloc").contains("bad_alloc or length_error");
        assertThat(AuditRun.of(program, "--all").out()).contains("std::bad_alloc");
        assertThat(AuditRun.of(program, "--fail-on", "note").status()).isEqualTo(ExitCode.FINDINGS);
    }

    private static Audit audit(Path binary) {
        return Audit.of(Binaries.analyse(Binaries.stripped(binary)));
    }

    private static Tools.Result run(Path program, String scenario) {
        return Tools.run(Map.of("SCENARIO", scenario), program);
    }

    private static String fatalType(Tools.Result run) {
        Matcher matcher = FATAL_TYPE.matcher(run.err());
        assertThat(run.status()).isEqualTo(ABORTED);
        assertThat(matcher.find()).as(run.err()).isTrue();
        return matcher.group(1);
    }

    private static String typeOf(Finding finding) {
        return finding.type().map(ExceptionType::name).orElse("");
    }
}
