package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** The report, used as a person would use it. */
@Execution(ExecutionMode.SAME_THREAD) // The tests share one browser.
@Tag("system")
class ReportPageTest {
    private static Browser browser;
    private static Path server;
    private static Path report;

    @BeforeAll
    static void start() {
        browser = new Browser();
        server = Binaries.fixture("report/server.cc", "g++ -O0");
        report = Browser.reportOf(server);
    }

    @AfterAll
    static void stop() throws IOException {
        browser.close();
    }

    @Test
    void opensOnTheSummaryAndTheFindings() {
        browser.open(report, "");
        assertThat(browser.texts(".tile .value").get(1))
                .as("two throws and a rethrow")
                .isEqualTo("3");
        assertThat(browser.texts("h3"))
                .containsExactly("An exception leaves main", "An exception meets noexcept in Server::reload");
        browser.click(".group:nth-of-type(3) .row", "ParseError");
        assertThat(frames())
                .containsExactly(
                        "config::parseNumber",
                        "config::parseLine",
                        "config::parseFile",
                        "config::load",
                        "Server::reload");
    }

    @Test
    void everyTabWorksWithNothingButTheFile() {
        browser.open(report, "");
        for (String tab : browser.texts("#tabs a")) {
            browser.click("#tabs a", tab);
            assertThat(browser.texts("#tabs [aria-current]")).containsExactly(tab);
            browser.click("main a.row", "");
            assertThat(browser.texts("h1")).singleElement().asString().doesNotContain("cannot be shown");
        }
        assertThat(browser.problems()).isEmpty();
        assertThat(browser.requests()).containsExactly(report.toUri().toString());
    }

    @Test
    void followsAThrowThroughCleanupsToEachEnd() {
        browser.open(report, "#/throws");
        browser.click(".row", "ParseError");
        assertThat(browser.texts(".group .title"))
                .containsExactly("Server::probe", "Server::start", "Server::reload", "main");
        browser.click(".row", "Server::start");
        assertThat(browser.texts(".stack .cleanup .frame > a")).containsExactly("config::parseLine", "config::load");
        assertThat(browser.texts(".stack li.caught")).singleElement().asString().contains("catch (ParseError)");

        browser.click(".ends-uncaught .row", "main");
        assertThat(frames()).containsExactly("config::parseNumber", "config::parseLine", "main");
        assertThat(browser.texts(".stack .cleanup"))
                .as("no cleanup runs without a handler")
                .isEmpty();
    }

    @Test
    void leadsFromAHandlerToItsRethrow() {
        browser.open(report, "#/throws?q=PortError+parseNumber");
        browser.click(".row", "");
        browser.click(".row", "Server::start");
        browser.click("a", "Follow the rethrow");
        assertThat(frames()).containsExactly("Server::start", "main");
    }

    @Test
    void showsWhatReachesAHandler() {
        browser.open(report, "#/handlers");
        browser.click(".row", "catch (...)");
        assertThat(browser.texts("option")).contains("ParseError", "PortError");
        browser.act("type.value = '9PortError'; type.dispatchEvent(new Event('change'))");
        assertThat(browser.texts("h2")).contains("PortError reaches it from 1 place");
        assertThat(frames()).containsExactly("config::parseNumber", "Server::probe");

        browser.go("#/handlers");
        browser.click(".row", "catch (Never)");
        assertThat(browser.texts(".empty")).containsExactly("No exception reaches this handler.");
    }

    @Test
    void followsAPathFromAnotherFile() {
        Path library = Binaries.build("library.cc", "void api() { throw 1; }", "g++ -shared -fPIC");
        String source = "void api(); int main() { try { api(); } catch (int) {} }";
        Path program = Binaries.build("program.cc", source, "g++ " + library);
        Path page = Binaries.newFolder().resolve("libraries.html");
        assertThat(Cli.run("report", "--no-debug-info", "--libraries", program, "-o", page)
                        .status())
                .isZero();
        browser.open(page, "#/handlers");
        browser.click(".row", "catch (int)");
        assertThat(frames()).containsExactly("api (" + library.getFileName() + ")", "main");
        browser.click(".frame > a", "api");
        assertThat(browser.texts(".notice").get(0)).startsWith("This function is in " + library);
    }

    @Test
    void listsThePossibleTargetsOfABoundedCall() {
        String source = "void one(void) {} void two(void) {} void (*hooks[])(void) = {one, two};"
                + " int main(int count) { hooks[count](); }";
        Path program = Binaries.build("hooks.c", source, "gcc -O0 -w");
        browser.open(
                Browser.reportOf(program),
                "#/function?in=" + hex(Binaries.symbols(program).get("main")));
        browser.click(".note a", "possible targets");
        assertThat(browser.texts(".row .title")).contains("one", "two");
    }

    @Test
    void drawsAFunctionWithItsTryRangesAndUnwindEdges() {
        Function start =
                Binaries.analyse(server).functionsNamed("Server::start").get(0);
        long unwinds = start.blocks().stream()
                .flatMap(block -> block.edges().stream())
                .filter(edge -> edge.kind() == Edge.Kind.UNWIND)
                .count();
        browser.open(report, "#/function?in=" + hex(start.entry()));
        assertThat(browser.texts(".block .line")).hasSize(start.instructionCount());
        assertThat(browser.texts(".range")).hasSameSizeAs(start.tryRanges());
        assertThat(browser.texts(".block:has(.line.guarded)")).anyMatch(block -> block.contains("calls config::load"));
        assertThat(browser.strings(
                        Browser.all(".edge.unwind") + ".map(edge => getComputedStyle(edge).strokeDasharray)"))
                .hasSize((int) unwinds)
                .containsOnly("6px, 4px");
        assertThat(browser.strings(Browser.all(".block") + ".map(block => block.offsetLeft + ' ' + block.offsetTop)"))
                .doesNotHaveDuplicates();

        String scale = "document.querySelector('.drawing').style.transform";
        browser.press("+");
        assertThat(browser.evaluate(scale).asText()).isEqualTo("scale(1.25)");
    }

    @Test
    void marksUnresolvedTransfers() {
        String source = """
                .text
                .globl main
                .type main, @function
                main: .cfi_startproc
                      lea 1f(%rip), %rax
                      add (%rsi), %rax
                      jmp *%rax
                1:    ret
                      .cfi_endproc
                .section .note.GNU-stack, "", @progbits
                """;
        browser.open(Browser.reportOf(Binaries.build("unresolved.s", source, "gcc")), "");
        browser.click(".bar a", "Unresolved");
        browser.click(".row", "main");
        assertThat(browser.texts(".block.unresolved .marked"))
                .singleElement()
                .asString()
                .endsWith("jmp rax");
    }

    @Test
    void drawsALargeFunctionInPartAndListsAllOfIt() {
        String source = "void f(void) {}\nint main(void) {" + "f();".repeat(300) + "}";
        Path program = Binaries.build("long.c", source, "gcc -O0");
        browser.open(
                Browser.reportOf(program),
                "#/function?in=" + hex(Binaries.symbols(program).get("main")));
        List<String> drawn = browser.texts(".block .start");
        assertThat(drawn).hasSize(120);
        browser.click(".note a[href*=mark]", "");
        assertThat(browser.texts(".block:has(.marked) .start")).hasSize(1).doesNotContainAnyElementsOf(drawn);
        browser.click(".choices a", "Listing");
        assertThat(browser.texts(".block .start")).hasSize(250);
        browser.click(".listing .more", "51 later blocks");
        assertThat(browser.texts(".block .start")).hasSize(51);
    }

    @Test
    void searchesByKeyboardAndGoesBack() {
        browser.open(report, "");
        List.of("/", "p", "a", "r", "s", "e").forEach(browser::press);
        assertThat(browser.texts(".row .title"))
                .containsExactly(
                        "ParseError",
                        "config::parseFile(char**)",
                        "config::parseLine(char const*)",
                        "config::parseNumber(char const*)");
        List.of("ArrowDown", "j", "j", "k", "Enter").forEach(browser::press);
        assertThat(browser.texts("h1")).containsExactly("config::parseFile");
        browser.back();
        assertThat(browser.evaluate("search.value").asText()).isEqualTo("parse");
        browser.back();
        assertThat(browser.texts("#tabs [aria-current]")).containsExactly("Overview");
        browser.press("4");
        assertThat(browser.texts("h1")).containsExactly("Handlers");
    }

    @Test
    void findsTheFunctionAroundAnAddress() {
        browser.open(report, "#/search?q=" + hex(Binaries.symbols(server).get("main") + 1));
        browser.click(".row", "main");
        assertThat(browser.texts(".marked")).singleElement().asString().endsWith("mov rbp, rsp");
    }

    @Test
    void aSharedLinkOpensTheSameView() {
        browser.open(report, "#/throws");
        browser.click(".row", "ParseError");
        browser.click(".row", "Server::reload");
        List<String> seen = browser.texts("main");
        browser.open(report, browser.evaluate("location.hash").asText());
        assertThat(browser.texts("main")).isEqualTo(seen);

        browser.go("#/function?in=0x1");
        assertThat(browser.texts(".notice").get(0)).startsWith("This report does not have a function at 0x1.");
    }

    @Test
    void followsTheSystemsThemeUntilOneIsChosen() {
        browser.open(report, "");
        prefer("light");
        String light = background();
        prefer("dark");
        assertThat(background()).isNotEqualTo(light);
        browser.press("t");
        browser.open(report, "");
        assertThat(background()).isEqualTo(light);
    }

    @Test
    void namesStayText() throws IOException {
        String markup = "</script><img src=x onerror=window.ran=1>&amp;";
        Path renamed = Binaries.newFolder().resolve("<b>{policy}&lt;");
        Tools.output("llvm-objcopy", "--redefine-sym=_ZN6Server6reloadEPPc=" + markup + "\u001b", server, renamed);
        Path page = Browser.reportOf(renamed);
        assertThat(Files.readString(page)).doesNotContain("window.ran");

        browser.open(page, "");
        assertThat(browser.texts("h1")).containsExactly("<b>{policy}&lt;");
        assertThat(browser.texts("h3")).contains("An exception meets noexcept in " + markup + "\\x1b");
        browser.go("#/search?q=<img");
        browser.click(".row", markup);
        assertThat(browser.texts("h1")).containsExactly(markup + "\\x1b");
        assertThat(browser.texts("img, b")).isEmpty();
        assertThat(browser.problems()).isEmpty();
    }

    @Test
    void thePolicyRunsNoOtherScript() throws IOException {
        String added = Files.readString(report).replace("</body>\n</html>", "<script>window.ran = 1</script>");
        assertThat(added).contains("window.ran");
        browser.open(Binaries.write("added.html", added), "");
        assertThat(browser.evaluate("'ran' in window").asBoolean()).isFalse();
        assertThat(browser.problems()).anyMatch(problem -> problem.contains("Content Security Policy"));
    }

    @Test
    void isTheSameForAnyNumberOfThreads() throws IOException {
        assertThat(Cli.output("report", "--no-debug-info", "--threads", 1, server))
                .isEqualTo(Cli.output("report", "--no-debug-info", "--threads", 3, server))
                .isEqualTo(Files.readString(report));
    }

    private static List<String> frames() {
        return browser.texts(".frame > a");
    }

    private static void prefer(String scheme) {
        Map<String, String> feature = Map.of("name", "prefers-color-scheme", "value", scheme);
        browser.send("Emulation.setEmulatedMedia", Map.of("features", List.of(feature)));
    }

    private static String background() {
        return browser.evaluate("getComputedStyle(document.body).backgroundColor")
                .asText();
    }
}
