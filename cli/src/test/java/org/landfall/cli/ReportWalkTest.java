package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.landfall.Analysis;
import org.landfall.Clause;
import org.landfall.Flow;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.output.Words;
import org.landfall.testing.Binaries;
import org.landfall.testing.ThrowPrograms;

/** The page walks flows itself, and must find what the library finds. */
@Execution(ExecutionMode.SAME_THREAD) // The tests share one browser.
@Tag("system")
class ReportWalkTest {
    private static Browser browser;

    @BeforeAll
    static void start() {
        browser = new Browser();
    }

    @AfterAll
    static void stop() throws IOException {
        browser.close();
    }

    /** Stripped, so that every function's name is its address. */
    static Stream<Path> programs() {
        return Stream.of(
                Binaries.build("generated.cc", ThrowPrograms.program(1), "g++ -O2 -w -s"),
                Binaries.build("generated.cc", ThrowPrograms.program(2), "clang++-16 -O1 -w -s"),
                Binaries.fixture("audit/endings.cc", "g++ -O1 -std=c++14 -w -s"),
                Binaries.fixture("audit/endings.cc", "clang++-16 -O1 -std=c++14 -w -s -shared -fPIC"));
    }

    @ParameterizedTest
    @MethodSource("programs")
    void throwsLandAndEndWhereTheLibrarySays(Path program) {
        browser.open(Browser.reportOf(program), "");
        int landings = 0;
        for (ThrowSite site : origins(Binaries.analyse(program))) {
            for (Flow flow : site.flows()) {
                String link = "#/throw?in=" + hex(site.function().entry()) + "&at=" + hex(site.address()) + "&type="
                        + encoded(flow.type().mangled());
                browser.go(link);
                browser.expandLists();
                assertThat(browser.texts("#landings .row"))
                        .as(link)
                        .containsExactlyInAnyOrderElementsOf(flow.landings().stream()
                                .map(ReportWalkTest::row)
                                .toList());
                assertEndings(flow, link);
                landings += flow.landings().size();
            }
        }
        assertThat(landings).isPositive();
        assertThat(browser.problems()).isEmpty();
    }

    private static void assertEndings(Flow flow, String link) {
        assertThat(browser.texts(".ends-terminated .title"))
                .as(link)
                .hasSameElementsAs(flow.terminatesAt().stream()
                        .map(call -> call.function().shortName())
                        .toList());
        List<String> kinds = browser.texts(".banner .badge");
        assertThat(kinds.contains("Caught")).as(link).isEqualTo(flow.mayBeCaught());
        assertThat(kinds.contains("Uncaught") || kinds.contains("Leaves the file"))
                .as(link)
                .isEqualTo(flow.mayBeUncaught() || flow.mayLeaveFile());
    }

    @ParameterizedTest
    @MethodSource("programs")
    void handlersListTheThrowsThatLandInThem(Path program) {
        Map<String, Set<String>> expected = sourcesByHandler(Binaries.analyse(program));
        assertThat(expected).isNotEmpty();
        browser.open(Browser.reportOf(program), "");
        expected.forEach((link, sources) -> {
            browser.go(link);
            browser.expandLists();
            List<String> listed = browser.texts(".row .detail").stream()
                    .filter(detail -> detail.startsWith("at "))
                    .toList();
            assertThat(listed).as(link).hasSameElementsAs(sources);
        });
    }

    /** For the link of each handler and type, the throws that land there. */
    private static Map<String, Set<String>> sourcesByHandler(Analysis analysis) {
        Map<String, Set<String>> sources = new TreeMap<>();
        for (ThrowSite site : origins(analysis)) {
            for (Flow flow : site.isReachable() ? site.flows() : List.<Flow>of()) {
                for (Landing landing : flow.landings()) {
                    if (landing.selector() != 0) {
                        sources.computeIfAbsent(handlerLink(landing, flow), key -> new TreeSet<>())
                                .add("at " + hex(site.address()));
                    }
                }
            }
        }
        return sources;
    }

    private static String handlerLink(Landing landing, Flow flow) {
        Clause clause = landing.via().function().tryRanges().stream()
                .filter(range -> range.pad() == landing.pad())
                .flatMap(range -> range.clauses().stream())
                .filter(each -> each.selector() == landing.selector())
                .findFirst()
                .orElseThrow();
        return "#/handler?in=" + hex(landing.via().function().entry()) + "&clause=" + encoded(Words.clause(clause))
                + "&type=" + encoded(flow.type().mangled());
    }

    private static List<ThrowSite> origins(Analysis analysis) {
        List<ThrowSite> sites = new ArrayList<>(analysis.throwSites());
        sites.addAll(analysis.externalThrowSites());
        return sites;
    }

    private static String row(Landing landing) {
        return Words.of(landing.action()) + landing.via().function().shortName() + "from "
                + hex(landing.via().address()) + "to pad " + hex(landing.pad()) + "selector " + landing.selector();
    }

    private static String encoded(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8);
    }
}
