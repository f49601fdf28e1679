package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** The options that bring in other files, or leave exceptions out. */
@Tag("system")
class LibraryOptionsTest {
    private static Path library() {
        return Binaries.build(
                "library.cc",
                "void fail() { throw 1; }\nvoid strict(void (*f)()) noexcept { f(); }",
                "g++ -O1 -shared -fPIC");
    }

    private static Path client() {
        String source = """
                void fail();
                void strict(void (*)()) noexcept;
                void callback() { throw 'c'; }
                int main() { try { fail(); } catch (int) { strict(callback); } }
                """;
        return Binaries.build("client.cc", source, "g++ -O1 " + library());
    }

    @Test
    void placesInLibrariesNameTheirFile() throws IOException {
        assertThat(Tools.run(Map.of(), client()).err()).contains("throwing an instance of 'char'");
        String file = library().toRealPath().toString();

        String json = Cli.output("throws", client(), "--libraries", "--type", "char", "--format", "json");
        assertThat(json).contains("\"terminatesAt\":[],\"terminatesInLibraries\":[{\"file\":\"" + file + "\"");
        assertThat(Cli.output("throws", client(), "--libraries", "--external", "--type", "int", "--all"))
                .contains("in fail [binary]: throws int", "by catch (int) in main");
    }

    @Test
    void declarationsNameTheType() {
        Path file = Binaries.write("throws.txt", "fail: only int\nstrict: nothing\n");
        String json = Cli.output(
                "throws", client(), "--declarations", file, "--external", "--function", "main", "--format", "json");
        assertThat(Cli.values(json, "type")).containsExactly("i");
    }

    @Test
    void theBaselineHasNoUnwindEdges() {
        assertThat(Cli.values(Cli.output("cfg", client(), "--format", "json"), "kind"))
                .contains("unwind");
        assertThat(Cli.values(Cli.output("cfg", client(), "--no-exceptions", "--format", "json"), "kind"))
                .contains("call")
                .doesNotContain("unwind");
    }

    @Test
    void aMissingFileOrDirectoryIsOneLine() {
        Path missing = Binaries.newFolder().resolve("missing");
        assertThat(Cli.run("cfg", client(), "--sysroot", missing).status()).isEqualTo(2);
        Tools.Result result = Cli.run("cfg", client(), "--declarations", missing);
        assertThat(result.status()).isEqualTo(3);
        assertThat(result.err()).hasLineCount(1).contains(missing + ": no such file");
    }
}
