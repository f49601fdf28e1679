package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.xml.sax.InputSource;

class CallsCommandTest {
    /** It prints where {@code last} returns to, once for each way that leads there. */
    private static final String SOURCE = """
            #define KEEP extern "C" __attribute__((noipa))
            extern "C" int printf(const char *, ...);
            KEEP int last(int) { return printf("%p\\n", __builtin_return_address(0)) + 1; }
            KEEP int middle(int value) { return last(value + 1); }
            KEEP long unrelated(const char *text) { return *text; }
            int (*volatile pointer)(int) = middle;
            long (*volatile other)(const char *) = unrelated;
            KEEP int first(int value) { return pointer(value); }
            static inline void check(int count) { if (count > 5) throw count; }
            int main(int count, char **) {
              check(count);
              return first(1) + middle(2) + other("x") == 0;
            }
            """;

    private static Path binary() {
        return Binaries.build("chain.cc", SOURCE, "g++ -O2 -g -no-pie -fno-pie");
    }

    @Test
    void returnsGoThroughChainsOfTailCallsToWhereARunGoes() {
        List<String> real = Tools.output(binary()).lines().sorted().toList();

        assertThat(real).hasSize(2);
        assertThat(Cli.output("calls", binary(), "--function", "last"))
                .contains("returns to " + String.join(", ", real) + " (and perhaps");
        String json = Cli.output("calls", binary(), "--function", "last", "--format", "json");
        assertThat(Cli.values(json, "to")).containsExactly(real.get(1));
        assertThat(Cli.values(json, "returnsTo")).containsExactly(real.get(0));
    }

    @Test
    void theSummaryComparesTheGraphs() {
        assertThat(Cli.output("calls", binary()))
                .contains("2 of 2 indirect calls")
                .containsPattern("indirect calls +\\S+ +\\S+ +\\d");
        assertThat(Cli.output("calls", binary(), "--no-debug-info")).contains("0 of 2 indirect calls");
        assertThat(Cli.output("calls", binary(), "--format", "json", "--threads", 1))
                .isEqualTo(Cli.output("calls", binary(), "--format", "json", "--threads", 4));
    }

    @Test
    void theDrawingsAreWellFormed() throws Exception {
        Path dot = Binaries.write("calls.dot", Cli.output("calls", binary(), "--format", "dot"));
        var document = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader(Cli.output("calls", binary(), "--format", "graphml"))));

        assertThat(Tools.output("dot", "-Tplain", dot).lines().filter(line -> line.startsWith("edge")))
                .isNotEmpty()
                .hasSize(document.getElementsByTagName("edge").getLength());
    }

    @Test
    void throwsAndListingsShowInlinedFrames() {
        String frames = "chain.cc:9 in check, inlined at \\S*chain.cc:11";

        assertThat(Cli.output("throws", binary())).containsPattern(frames);
        assertThat(Cli.output("cfg", binary(), "--function", "main")).containsPattern(frames);
        assertThat(Cli.output("throws", binary(), "--no-debug-info")).doesNotContain("chain.cc");
    }
}
