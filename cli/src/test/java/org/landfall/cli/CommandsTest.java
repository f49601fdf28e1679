package org.landfall.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

class CommandsTest {
    private static final String SOURCE = """
            struct Error {};
            namespace app {
            void fail(int n) { if (n == 1) throw Error(); throw "text"; }
            void middle(int n) { fail(n); }
            void strict(int n) noexcept { if (n == 3) throw 1L; }
            }
            int main(int n, char**) {
              app::strict(n);
              try { app::middle(n); } catch (Error&) { return 7; } catch (float) { return 8; }
            }
            """;
    private static final Path PROGRAM = Binaries.build("app.cc", SOURCE, "g++ -w");
    private static final Map<String, Long> SYMBOLS = Binaries.symbols(PROGRAM);

    private static List<String> callsOf(String callee) {
        return Pattern.compile("(?m)^ +(\\w+):.*call .*<" + callee + ">")
                .matcher(Tools.output("objdump", "-d", PROGRAM))
                .results()
                .map(call -> "0x" + call.group(1))
                .toList();
    }

    @Test
    void throwsSaysWhatTheRunsShow() {
        assertThat(Tools.run(Map.of(), PROGRAM).status()).isEqualTo(7);
        assertThat(Cli.output("throws", PROGRAM, "--type", "Error"))
                .contains("in app::fail: throws Error", "by catch (Error) in main")
                .containsPattern("main \\(0x\\w+\\) > app::middle \\(0x\\w+\\) > app::fail")
                .doesNotContain("uncaught");

        assertThat(Tools.run(Map.of(), PROGRAM, "a").err()).contains("terminate called", "char const*");
        assertThat(Cli.output("throws", PROGRAM, "--type", "const char *")).containsPattern("uncaught +it leaves main");

        assertThat(Tools.run(Map.of(), PROGRAM, "a", "b").err()).contains("terminate called", "long");
        assertThat(Cli.output("throws", PROGRAM, "--function", "app::strict"))
                .containsPattern("terminates +a call in app::strict must not throw");
    }

    @Test
    void throwsListsTheCallsThatObjdumpShows() {
        String json = Cli.output("throws", PROGRAM, "--format", "json");
        assertThat(Cli.values(json, "site")).isEqualTo(callsOf("__cxa_throw@plt"));
        assertThat(Cli.values(json, "type")).containsExactly("5Error", "PKc", "l");
        assertThat(Cli.values(json, "uncaught")).containsExactly("false", "true", "false");
        assertThat(Cli.values(json, "terminatesAt"))
                .containsExactly(callsOf("__cxa_throw@plt").get(2));
        assertThat(Cli.values(json, "via")).isEqualTo(callsOf("_ZN3app6middleEi"));
    }

    @Test
    void aSiteIsAnyAddressInsideAnyCall() {
        long call = Long.decode(callsOf("_ZN3app4failEi").get(0));
        String json = Cli.output("throws", PROGRAM, "--site", Long.toHexString(call + 4), "--format", "json");
        assertThat(Cli.values(json, "kind")).containsExactly("call");
        assertThat(Cli.values(json, "type")).containsExactly("5Error", "PKc");
    }

    @Test
    void handlersSaysWhatReachesEach() {
        assertThat(Cli.output("handlers", PROGRAM))
                .containsPattern("catch \\(Error\\) +reached by Error")
                .containsPattern("catch \\(float\\) +nothing reaches it");
        assertThat(Cli.values(Cli.output("handlers", PROGRAM, "--format", "json"), "reachedBy"))
                .containsExactly("5Error");
    }

    @ParameterizedTest
    @ValueSource(strings = {"_ZN3app4failEi", "app::fail(int)", "app::fail", "0x%x", "%x"})
    void aFunctionIsNamedInAnyWay(String form) {
        long entry = SYMBOLS.get("_ZN3app4failEi");
        String wanted = form.contains("%") ? form.replace("%x", Long.toHexString(entry + 1)) : form;
        assertThat(Cli.output("cfg", PROGRAM, "--function", wanted))
                .startsWith("app::fail(int) at 0x" + Long.toHexString(entry))
                .contains("never returns", "; __cxa_throw; throws Error");
    }

    @Test
    void functionsGivesEvidenceAndTheSummaryFitsAScreen() {
        String json = Cli.output("functions", Binaries.stripped(PROGRAM), "--function", "main", "--format", "json");
        assertThat(Cli.values(json, "entry")).containsExactly("0x" + Long.toHexString(SYMBOLS.get("main")));
        assertThat(Cli.values(json, "evidence")).contains("main", "call-frame", "pointer");
        assertThat(Cli.values(json, "throws")).containsExactly("PKc");
        assertThat(Cli.output("cfg", PROGRAM)).contains("3 throws").hasLineCount(19);
    }

    @ParameterizedTest
    @CsvSource({
        "cfg, json",
        "cfg, dot",
        "throws, json",
        "handlers, json",
        "functions, json",
        "calls, json",
        "classes, json"
    })
    void outputIsTheSameForAnyNumberOfThreads(String command, String format) {
        Path library =
                Path.of(Tools.output("g++", "-print-file-name=libgcc_s.so.1").strip());
        for (Path binary : List.of(PROGRAM, library)) {
            assertThat(Cli.output(command, binary, "--format", format, "--threads", 1))
                    .isEqualTo(Cli.output(command, binary, "--format", format, "--threads", 5));
        }
    }

    @Test
    void hostileNamesStayText() throws IOException {
        String name = "a\"]; \\ <b>&amp; \u001b[31m\u009b\u202e";
        Path hostile = Binaries.newFolder().resolve("hostile");
        Tools.output("objcopy", "--redefine-sym", "_ZN3app4failEi=" + "x".repeat(64), PROGRAM, hostile);
        String bytes = new String(Files.readAllBytes(hostile), ISO_8859_1);
        String encoded = new String(name.getBytes(UTF_8), ISO_8859_1);
        Files.writeString(
                hostile, bytes.replace("x".repeat(64), encoded + "\0".repeat(64 - encoded.length())), ISO_8859_1);

        assertThat(Cli.values(Cli.output("cfg", hostile, "--format", "json"), "name"))
                .contains(name);
        for (String command : List.of("throws", "functions")) {
            assertThat(Cli.output(command, hostile))
                    .contains("\\x1b[31m\\x9b\\u{202e}")
                    .doesNotContain("\u001b");
        }
        for (String command : List.of("cfg", "throws")) {
            Path graph = hostile.resolveSibling(command + ".dot");
            Cli.output(command, hostile, "-o", graph);
            assertThat(Tools.output("dot", "-Tsvg", graph)).contains("a&quot;]; \\ &lt;b&gt;&amp;amp; \\x1b[31m");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cfg", "throws", "handlers", "functions"})
    void helpHasExamples(String command) {
        assertThat(Cli.output(command, "--help")).contains("Examples:", "landfall " + command + " ", "--format");
        assertThat(Cli.output("--help")).contains(command);
    }
}
