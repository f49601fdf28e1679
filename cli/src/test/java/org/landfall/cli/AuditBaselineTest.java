package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

@Tag("system")
class AuditBaselineTest {
    private static final List<String> BUILDS =
            List.of("g++ -O0", "g++ -O2 -DSHIFTED", "g++ -Os -no-pie -fno-pie", "clang++-16 -O2 -DSHIFTED");

    private static Path version(String command) {
        return Binaries.stripped(Binaries.fixture("audit/versions.cc", command + " -w"));
    }

    private static Path baselineOf(Path program) {
        Path file = Binaries.newFolder().resolve("known.json");
        assertThat(AuditRun.of(program, "--write-baseline", file).status()).isZero();
        return file;
    }

    @Test
    void survivesRebuilds() {
        List<Path> programs = BUILDS.stream().map(AuditBaselineTest::version).toList();
        for (Path old : programs) {
            assertThat(AuditRun.of(old).status()).isEqualTo(ExitCode.FINDINGS);
            Path baseline = baselineOf(old);
            for (Path rebuilt : programs) {
                AuditRun run = AuditRun.of(rebuilt, "--baseline", baseline);
                assertThat(run.status()).as(run.out()).isZero();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "g++ -O2", "clang++-16 -O2"})
    void reportsOnlyTheNewThrow(String compiler) {
        Path old = version(BUILDS.get(0));
        Path grown = version(compiler + " -DGROWN");
        assertThat(Tools.run(Map.of(), old, "a", "b", "c").status()).isZero();
        String fatal = Tools.run(Map.of(), grown, "a", "b", "c").err();
        AuditRun run = AuditRun.of(grown, "--baseline", baselineOf(old), "--format", "json");
        assertThat(run.status()).isEqualTo(ExitCode.FINDINGS);
        assertThat(run.findings())
                .filteredOn(finding -> !finding.has("accepted"))
                .isNotEmpty()
                .allSatisfy(finding -> assertThat(fatal)
                        .contains("what():  " + finding.get("texts").get(0).asText()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsWhatEditorsSave(String encoding) throws IOException {
        Path program = version(BUILDS.get(0));
        Path file = baselineOf(program);
        String edited =
                "\uFEFF" + Files.readString(file).replace("}\n]", "},\n]").replace("\n", "\r\n");
        Files.writeString(file, edited, Charset.forName(encoding));
        assertThat(AuditRun.of(program, "--baseline", file).status()).isZero();
    }

    @Test
    void keepsReasonsAndCommentsInAWindowsCodePageWhenItIsWrittenAgain() throws IOException {
        Path file = baselineOf(version(BUILDS.get(0)));
        String edited = Files.readString(file)
                .replace("[\"two words\"]}", "[\"two words\"],\"reason\":\"caf\u00e9\"} /* ask \u00c5sa */");
        Files.writeString(file, "// Reviewed.\n" + edited, Charset.forName("windows-1252"));

        AuditRun.of(version("g++ -O0 -DGROWN"), "--write-baseline", file);

        assertThat(file)
                .content(StandardCharsets.UTF_8)
                .startsWith("// Reviewed.\n")
                .contains("four words")
                .containsOnlyOnce("\"reason\":\"caf\u00e9\"")
                .containsPattern("/\\* ask \u00c5sa \\*/\n.*two words");
    }

    @Test
    void aWarningDoesNotAcceptAnError() throws IOException {
        Path program = version(BUILDS.get(0));
        Path file = baselineOf(program);
        Files.writeString(file, Files.readString(file).replace("\"error\"", "\"warning\""));

        assertThat(AuditRun.of(program, "--baseline", file).status()).isEqualTo(ExitCode.FINDINGS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"throw std::runtime_error(\"new\");", "throw std::runtime_error(text);"})
    void aStaleEntryIsReportedAndAcceptsNoNewThrowOfItsType(String newThrow) {
        String source = """
            #include <stdexcept>
            [[gnu::noipa]] void first(const char* text) { if (text) { %s } }
            [[gnu::noipa]] void second(const char* text) { if (text) { %s } }
            int main(int, char** words) { first(words[1]); second(words[1]); }
            """;
        for (String oldThrow : List.of("throw std::runtime_error(\"old\");", "throw std::runtime_error(text);")) {
            Path baseline = baselineOf(Binaries.build("old.cc", source.formatted(oldThrow, ""), "g++ -O1"));
            Path changed = Binaries.build("new.cc", source.formatted("", newThrow), "g++ -O1");

            AuditRun run = AuditRun.of(changed, "--baseline", baseline);

            assertThat(run.status()).isEqualTo(ExitCode.FINDINGS);
            assertThat(run.out()).containsPattern("stale.*\n  line \\d+: std::runtime_error.* in first \\(main\\)");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"function\": \"legacy::*\"", "\"type\": \"Old\"", "\"path\": \"*/third_party/\""})
    void aSuppressionAcceptsWhatItNamesAndOutlivesARewrite(String pattern) throws IOException {
        Path program = Binaries.build("two.cc", """
            struct Old {};
            struct New {};
            inline void check(int count) { if (count == 3) throw New(); }
            #line 1 "/src/third_party/legacy.cc"
            namespace legacy { inline void check(int count) { if (count == 2) throw Old(); } }
            #line 1 "/src/main.cc"
            int main(int count, char**) { legacy::check(count); check(count); }
            """, "g++ -O2 -g");
        Path file = Binaries.write(
                "known.json", "{\"landfallBaseline\": 2, \"suppress\": [{" + pattern + ", \"reason\": \"theirs\"}]}");

        assertThat(AuditRun.withDebugInfo(program, "--baseline", file, "--format", "json")
                        .findings())
                .map(finding -> finding.get("name").asText() + " " + finding.has("accepted"))
                .containsExactlyInAnyOrder("Old true", "New false");
        AuditRun.withDebugInfo(program, "--write-baseline", file);
        assertThat(file)
                .content()
                .contains("theirs", "\"type\":\"New\"")
                .doesNotContain("\"ending\":\"main\",\"type\":\"Old\"");
    }

    /** The release did not read the library, and so knew only that its function throws something. */
    @Test
    void formatOneAcceptsWhatOnlyNowHasAType() throws IOException {
        Path library = Binaries.build("library.cc", "void fail() { throw 1; }", "g++ -shared -fPIC");
        Path program = Binaries.build("user.cc", "void fail(); int main() { fail(); }", "g++ " + library);
        String print = AuditRun.of(program, "--all", "--format", "json")
                .findings()
                .get(0)
                .get("fingerprint")
                .asText();
        Path file = Binaries.write("known.json", """
            {"landfallBaseline": 1, "findings": [{"fingerprint":"%s","family":"main *","texts":[],"reason":"theirs"}]}
            """.formatted(print));

        assertThat(AuditRun.byDefault(program).status()).isEqualTo(ExitCode.FINDINGS);
        assertThat(AuditRun.byDefault(program, "--baseline", file).status()).isZero();
        AuditRun.byDefault(program, "--write-baseline", file);
        assertThat(file).content().contains("\"landfallBaseline\": 2").containsPattern("\"type\":\"int\".*\"theirs\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"landfallBaseline": 3, "findings": []}      | format version 3
            {"findings": [[1]], "landfallBaseline": 3}   | format version 3
            {"landfallBaseline": 2, "suppress": [{"type": "A"}]}                   | line 1: a suppression needs a "reason"
            {"landfallBaseline": 2, "suppress": [{"typ": "A", "reason": "why"}]}   | not "typ"
            {"landfallBaseline": 2, "findings": [{"ending": "main"}]}              | needs a "severity"
            {"schema": 1, "findings": []}                | not a baseline
            {"landfallBaseline": 1}                      | no list
            {"landfallBaseline": 1, "findings": [{}]}    | line 1: a finding needs
            {"landfallBaseline": 1, "findings": [        | not valid JSON
            """)
    void refusesAFileThatItCannotReadAndLeavesItAlone(String content, String complaint) {
        Path file = Binaries.write("known.json", content);
        for (String option : List.of("--baseline", "--write-baseline")) {
            AuditRun run = AuditRun.of(version(BUILDS.get(0)), option, file);
            assertThat(run.status()).isEqualTo(ExitCode.BAD_INPUT);
            assertThat(run.err()).hasLineCount(1).contains(file.toString(), complaint);
            assertThat(file).hasContent(content);
        }
    }

    @Test
    void doesNotWriteTheReportOverTheBaseline() {
        Path program = version(BUILDS.get(0));
        Path file = baselineOf(program);
        assertThat(AuditRun.of(program, "--baseline", file, "-o", file).status())
                .isEqualTo(ExitCode.USAGE);
    }
}
