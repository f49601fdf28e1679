package org.landfall.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools.Result;

/** What a release offered or wrote must keep working. The files in {@code released/} came from the release itself. */
@Tag("system")
class ReleaseTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Path program = Offer.program("-s");

    @Test
    void noMemberOptionOrFieldHasDisappeared() throws IOException {
        List<String> lost =
                new ArrayList<>(Binaries.resource("released/offer.txt").lines().toList());
        assertThat(lost).hasSizeGreaterThan(1000);

        lost.removeAll(Offer.ofThisBuild());

        assertThat(lost).isEmpty();
    }

    @Test
    void itsBaselineAcceptsTheSameFindingsAndKeepsItsReasons() throws IOException {
        String stored = Binaries.resource("released/baseline.json");
        Path baseline = Binaries.write("baseline.json", stored);

        assertThat(Cli.run("audit", program).status()).isEqualTo(ExitCode.FINDINGS);
        assertThat(Cli.run("audit", program, "--baseline", baseline).status()).isEqualTo(ExitCode.DONE);

        Cli.output("audit", program, "--write-baseline", baseline);
        assertThat(Cli.values(Files.readString(baseline), "reason")).contains("the thread never starts");
    }

    /** The lines name their files by folder, size and time, so the test makes files that fit them. */
    @Test
    void itsScanFileResumes() throws IOException {
        Path folder = Binaries.newFolder().toRealPath();
        String stored = Binaries.resource("released/scan.jsonl").replace("/FOLDER", folder.toString());
        for (String line : stored.lines().toList()) {
            JsonNode fields = JSON.readTree(line);
            byte[] content = Arrays.copyOf(
                    "\u007fELF".getBytes(UTF_8), fields.get("size").asInt());
            Path file = Files.write(Path.of(fields.get("file").asText()), content);
            Files.setLastModifiedTime(
                    file, FileTime.fromMillis(fields.get("modified").asLong()));
        }
        Path added = Files.copy(Offer.program("-g"), folder.resolve("new"));
        Path output = Binaries.write("scan.jsonl", stored);

        Result result = Cli.run("scan", folder, "-o", output);

        assertThat(result.status()).isEqualTo(ExitCode.DONE);
        assertThat(stored.lines()).hasSize(3);
        assertThat(Files.readString(output)).startsWith(stored);
        assertThat(Files.readString(output).substring(stored.length()).lines())
                .singleElement()
                .asString()
                .contains(added.toString());
    }

    @Test
    void itsDeclarationsMeanWhatTheyDid() throws IOException {
        Path declarations = Binaries.write("declarations.txt", Binaries.resource("released/declarations.txt"));

        String document = Cli.output("throws", program, "--external", "--format=json", "--declarations", declarations);

        Map<String, List<String>> flows = new TreeMap<>();
        for (JsonNode site : JSON.readTree(document).get("throws")) {
            flows.put(
                    site.path("import").asText(),
                    site.get("flows").valueStream().map(ReleaseTest::describe).toList());
        }
        assertThat(flows)
                .containsEntry("_ZN5store4openEPKc", List.of("store::Error caught", "std::bad_alloc"))
                .doesNotContainKey("_ZN5store5closeEv");
        assertThat(flows.get("plugin_start")).contains("* caught");
        assertThat(flows.get("_ZN5store4walkEPFvvE")).contains("store::Error caught", "char const*", "long caught");
    }

    private static String describe(JsonNode flow) {
        return flow.get("name").asText() + (flow.findValuesAsText("action").contains("catch") ? " caught" : "");
    }
}
