package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import picocli.CommandLine;

/** Holds the published schemas to real output. */
class SchemasTest {
    private static final JsonSchemaFactory FACTORY = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);

    private final Path program = AuditFindingsTest.endings("g++ -O2");

    static Stream<String> commandsThatWriteJson() {
        return new TopCommand()
                .parser("").getSubcommands().values().stream()
                        .filter(command -> command.getCommand() instanceof AnalysisCommand analysis
                                && analysis.formats().contains(Format.JSON))
                        .map(CommandLine::getCommandName);
    }

    @ParameterizedTest
    @MethodSource("commandsThatWriteJson")
    void documentsMatch(String command) {
        assertMatches(
                command,
                Cli.run(command, Binaries.stripped(program), "--format=json").out());
        String document = Cli.run(command, program, "--format=json").out();
        assertMatches(command, document);

        String badAddress = document.replaceFirst("(\"(entry|site)\":\")0x", "$1");
        assertThat(schema(command).validate(badAddress, InputFormat.JSON)).isNotEmpty();
        assertMatches(command, document.replaceFirst("\\{", "{\"later\":1,"));
    }

    @Test
    void optionalPartsMatch() throws IOException {
        Path baseline = Binaries.newFolder().resolve("known.json");
        assertMatches("throws", Cli.output("throws", program, "--external", "--format=json"));
        assertMatches("audit", Cli.output("audit", program, "--all", "--format=json", "--write-baseline", baseline));
        assertMatches("baseline", Files.readString(baseline));
    }

    /** The empty sysroot keeps the system's large libraries out of the analysis. */
    @Test
    void placesInLibrariesMatch() {
        String guard = "void guard(void (*work)()) { try { work(); } catch (int) {} }";
        Path library = Binaries.build("guard.cc", guard, "g++ -O2 -shared -fPIC -Wl,-soname,libguard.so");
        Path folder = Binaries.newFolder();
        Tools.output("cp", library, folder.resolve("libguard.so"));
        String user = "void guard(void (*)()); int main() { guard([] { throw 1; }); }";
        Path binary = Binaries.build("user.cc", user, "g++ -O2 " + library);
        String document = Cli.run(
                        "throws",
                        binary,
                        "--format=json",
                        "--libraries",
                        "--sysroot",
                        Binaries.newFolder(),
                        "--library-dir",
                        folder)
                .out();
        assertThat(Cli.values(document, "file")).anyMatch(file -> file.endsWith("libguard.so"));
        assertMatches("throws", document);
    }

    @Test
    void scanLinesMatch() throws IOException {
        Path copy = Files.copy(program, Binaries.newFolder().resolve("copy"));
        List<String> lines = Cli.run("scan", "--all", program, copy, Binaries.write("cut", "\u007fELF"))
                .out()
                .lines()
                .toList();
        assertThat(lines).hasSize(3).allSatisfy(line -> assertMatches("scan", line));
        String withoutFindings = lines.get(0).replace("\"findings\"", "\"other\"");
        assertThat(schema("scan").validate(withoutFindings, InputFormat.JSON)).isNotEmpty();
    }

    @Test
    void documentsGiveTheImageBase() {
        Path placed = Binaries.build("placed.c", "int main(void) {}", "gcc -no-pie -Wl,-Ttext-segment=0x7650000");
        assertThat(Cli.values(Cli.output("functions", placed, "--format=json"), "imageBase"))
                .containsExactly("0x7650000");
    }

    private static void assertMatches(String name, String json) {
        assertThat(schema(name).validate(json, InputFormat.JSON)).isEmpty();
    }

    /** Tests start in the project's folder or in the module's. */
    private static JsonSchema schema(String name) {
        Path folder = Path.of(Files.isDirectory(Path.of("docs")) ? "docs" : "../docs", "schemas");
        Path file = folder.resolve(name + ".json").toAbsolutePath().normalize();
        return FACTORY.getSchema(SchemaLocation.of(file.toUri().toString()));
    }
}
