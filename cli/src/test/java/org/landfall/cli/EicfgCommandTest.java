package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class EicfgCommandTest {
    private static final String SOURCE = """
            volatile int trail;
            extern "C" void fail() { if (trail) throw 1; }
            extern "C" void lose() { if (trail) throw 1L; }
            int main() { try { fail(); lose(); } catch (int) { trail = 2; } }
            """;
    private static final String HOSTILE_NAME = "a<b>&\"c\\\u001b[0m]]>";

    private static Path program;

    @BeforeAll
    static void build() {
        program = Binaries.newFolder().resolve("program");
        Tools.output(
                "objcopy",
                "--redefine-sym",
                "fail=" + HOSTILE_NAME,
                Binaries.build("two.cc", SOURCE, "g++ -O0"),
                program);
    }

    private static Result run(String... options) {
        return Cli.run(
                Stream.concat(Stream.of("eicfg", program), Stream.of(options)).toArray());
    }

    /** The values of a field in the objects of one list. */
    private static List<String> values(String json, String list, String field) throws IOException {
        List<String> values = new ArrayList<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isScalarValue()
                        && parser.getParsingContext()
                                .pathAsPointer()
                                .toString()
                                .matches("/" + list + "/\\d+/" + field)) {
                    values.add(parser.getText());
                }
            }
        }
        return values;
    }

    @Test
    void textHasTheColumnsOfThePaper() {
        assertThat(run().out())
                .containsPattern("Instructions +\\d+")
                .containsPattern("Unwind edges +2\n")
                .containsPattern("Throws +2\n")
                .containsPattern("Caught throws +1\n")
                .containsPattern("Only through exceptions +[1-9]");
    }

    @Test
    void fromStartsAtOneFunction() throws IOException {
        assertThat(values(run("--from", "lose", "--format", "json").out(), "functions", "name"))
                .containsExactly("lose");
    }

    @Test
    void anUnknownStartIsWrongUsage() {
        Result run = run("--from", "missing");

        assertThat(run.status()).isEqualTo(ExitCode.USAGE);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains("no function is named 'missing'").hasLineCount(1);
    }

    @Test
    void allFormatsHoldTheSameGraph() throws Exception {
        String json = run("--format", "json").out();
        List<String> vertices = values(json, "vertices", "id");
        List<String> targets = values(json, "edges", "to");
        byte[] graphMl = run("--format", "graphml").out().getBytes(StandardCharsets.UTF_8);
        Document xml =
                DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new ByteArrayInputStream(graphMl));
        String counted = Tools.output(
                "gc",
                "-n",
                "-e",
                Binaries.write("graph.dot", run("--format", "dot").out()));

        assertThat(vertices).containsAll(targets);
        assertThat(values(json, "functions", "name")).contains(HOSTILE_NAME);
        assertThat(values(json, "types", "name")).containsExactlyInAnyOrder("int", "long");
        assertThat(attributes(xml, "node", "id")).isEqualTo(vertices);
        assertThat(attributes(xml, "edge", "target")).isEqualTo(targets);
        assertThat(counted).containsPattern("^ *" + vertices.size() + " +" + targets.size() + " ");
    }

    private static List<String> attributes(Document xml, String tag, String name) {
        NodeList elements = xml.getElementsByTagName(tag);
        return IntStream.range(0, elements.getLength())
                .mapToObj(index -> ((Element) elements.item(index)).getAttribute(name))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"text", "json", "dot", "graphml"})
    void outputIsSafeAndTheSameForAnyNumberOfThreads(String format) {
        assertThat(run("--format", format, "--threads", "1").out())
                .isNotEmpty()
                .doesNotContain("\u001b")
                .isEqualTo(run("--format", format, "--threads", "3").out());
    }
}
