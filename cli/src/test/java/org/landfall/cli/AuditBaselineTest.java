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
    void namesTheCureForALegacyCodePage() throws IOException {
        Path file = Binaries.newFolder().resolve("known.json");
        Files.writeString(file, "{\"by\": \"caf\u00e9 x\"}", StandardCharsets.ISO_8859_1);
        assertThat(AuditRun.of(version(BUILDS.get(0)), "--baseline", file).err())
                .contains("save it as UTF-8");
    }

    @Test
    void keepsReasonsWhenItIsWrittenAgain() throws IOException {
        Path file = baselineOf(version(BUILDS.get(0)));
        Files.writeString(
                file, Files.readString(file).replace("[\"two words\"]", "[\"two words\"],\"reason\":\"usage\""));
        AuditRun.of(version("g++ -O0 -DGROWN"), "--write-baseline", file);
        assertThat(file).content().contains("four words").containsOnlyOnce("\"reason\":\"usage\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"landfallBaseline": 2, "findings": []}      | format version 2
            {"findings": [[1]], "landfallBaseline": 2}   | format version 2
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
