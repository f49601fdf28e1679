package org.landfall.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

class ScanCommandTest {
    private static final Path ROOT = Binaries.newFolder();
    private static final Path THROWER = ROOT.resolve("bin/thrower");
    private static String whole;

    private final Path output = Binaries.newFolder().resolve("out.jsonl");

    @BeforeAll
    static void unpackAnImage() throws IOException {
        Path plain = Binaries.build("plain.c", "int main(void) { return 0; }", "gcc -O2");
        Files.createDirectories(ROOT.resolve("bin"));
        Files.createDirectories(ROOT.resolve("lib"));
        Files.copy(Binaries.build("thrower.cc", "int main() { throw 1; }", "g++ -O2"), THROWER);
        Files.copy(plain, ROOT.resolve("bin/plain"));
        Files.copy(THROWER, ROOT.resolve("lib/copy"));
        Files.write(ROOT.resolve("lib/cut"), Arrays.copyOf(Files.readAllBytes(plain), 100));
        Files.createLink(ROOT.resolve("lib/hard"), ROOT.resolve("bin/plain"));
        Files.createSymbolicLink(ROOT.resolve("lib/loop"), ROOT);
        Files.createSymbolicLink(ROOT.resolve("lib/outside"), plain);
        Files.createSymbolicLink(ROOT.resolve("lib/self"), Path.of("self"));
        Files.writeString(ROOT.resolve("notes"), "not a binary");
        Tools.output("mkfifo", ROOT.resolve("pipe"));
        whole = Cli.run("scan", ROOT, "--threads", "1").out();
    }

    @Test
    void eachElfFileHasOneLine() throws IOException {
        assertThat(Cli.values(whole, "file"))
                .map(file -> ROOT.relativize(Path.of(file)).toString())
                .containsExactly("bin/plain", "bin/thrower", "lib/copy", "lib/cut", "lib/hard");
        assertThat(Cli.values(whole, "status"))
                .containsExactly("analysed", "analysed", "duplicate", "unreadable", "duplicate");
        assertThat(Cli.values(whole, "duplicateOf")).containsExactly(THROWER.toString(), ROOT + "/bin/plain");
        assertThat(Cli.values(whole, "reason")).singleElement().asString().startsWith("cut short");

        JsonNode line = new ObjectMapper().readTree(whole.lines().toList().get(1));
        JsonNode audit = AuditRun.of(THROWER, "--format", "json").json();
        assertThat(line.at("/summary/throws").asInt()).isEqualTo(1);
        assertThat(line.get("findings")).hasSize(1).isEqualTo(audit.get("findings"));
        assertThat(Tools.output("sha256sum", THROWER))
                .startsWith(line.get("sha256").asText() + " ")
                .startsWith(audit.get("sha256").asText() + " ");
    }

    @Test
    void neitherThreadsNorOverlappingPathsChangeTheOutput() {
        Result result = Cli.run("scan", ROOT, ROOT.resolve("lib/loop"), THROWER, "--threads", "4");
        assertThat(result.out()).isEqualTo(whole);
        assertThat(result.status()).isZero();
        assertThat(result.err()).isEqualTo("landfall: 5 files: 2 analysed, 2 duplicate, 1 unreadable\n");
    }

    @Test
    void resumesWhereverTheOutputWasCut() throws IOException {
        for (int end = whole.indexOf('\n'); end >= 0; end = whole.indexOf('\n', end + 1)) {
            for (int cut : new int[] {end - 40, end - 1, end, end + 1, Math.min(end + 5, whole.length())}) {
                Files.writeString(output, whole.substring(0, cut));
                assertThat(Cli.run("scan", ROOT, "-o", output).status()).isZero();
                assertThat(Files.readString(output)).as("cut at %d", cut).isEqualTo(whole);
            }
        }
        assertThat(Cli.run("scan", ROOT.resolve("lib/loop"), "-o", output).err())
                .isEqualTo("landfall: 5 files: 5 from an earlier run\n");
    }

    @Test
    void aFileWhoseLineIsDeletedIsAnalysedAgainThoughItsDuplicateRemains() throws IOException {
        Files.write(output, whole.lines().skip(1).toList());
        Cli.run("scan", ROOT, "-o", output);
        assertThat(Files.readAllLines(output))
                .containsExactlyInAnyOrderElementsOf(whole.lines().toList());
    }

    @Test
    void warnsOfFilesThatChangedSinceTheirLines() throws IOException {
        Path file = Files.copy(THROWER, output.resolveSibling("program"));
        Cli.run("scan", output.getParent(), "-o", output);
        Files.write(file, new byte[1], StandardOpenOption.APPEND);
        assertThat(Cli.run("scan", output.getParent(), "-o", output).err()).contains("warning: 1 file changed");
    }

    @Test
    void leavesAloneAnOutputThatIsNotItsOwn() throws IOException {
        Map<String, String> complaints = Map.ofEntries(
                Map.entry("my notes", "line 1 is not a result of scan"),
                Map.entry("{\"schema\":1,\"file\":\"a", "line 1 is not a result of scan"),
                Map.entry(whole + "{\n" + whole, "line 6 is not a result of scan"),
                Map.entry("{\"landfallScan\":2}\n", "line 1 has format version 2"));
        for (Map.Entry<String, String> complaint : complaints.entrySet()) {
            Files.writeString(output, complaint.getKey());
            Result result = Cli.run("scan", ROOT, "-o", output);
            assertThat(result.status()).isEqualTo(ExitCode.BAD_INPUT);
            assertThat(result.err()).contains(complaint.getValue()).hasLineCount(1);
            assertThat(Files.readString(output)).isEqualTo(complaint.getKey());
        }
    }

    @Test
    void refusesAnOutputThatAnotherScanHolds() throws IOException {
        try (FileChannel other = FileChannel.open(output, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            other.lock();
            assertThat(Cli.run("scan", ROOT, "-o", output).err()).contains("another scan is writing");
        }
    }

    @Test
    void readsListsAsToolsAndEditorsWriteThem() throws IOException {
        String cut = ROOT.resolve("lib/cut").toString();
        String gone = ROOT.resolve("gone").toString();
        String lines = cut + "\n" + gone + "\n";
        for (byte[] list : List.of(
                lines.getBytes(UTF_8),
                lines.getBytes(UTF_16),
                lines.getBytes(UTF_16LE),
                lines.replace('\n', '\0').getBytes(UTF_8),
                ("\ufeff" + cut + " \r\n\r\n\"" + gone + "\"").getBytes(UTF_8))) {
            Path file = Files.write(output.resolveSibling("list"), list);
            String out = Cli.run("scan", "--files-from", file).out();
            assertThat(Cli.values(out, "file")).containsExactly(cut, gone);
            assertThat(Cli.values(out, "reason")).endsWith("no such file");
        }
    }

    @Test
    void refusesAListInALegacyCodePage() throws IOException {
        Path list = Files.writeString(output.resolveSibling("list"), THROWER + "\ncaf\u00e9\n", ISO_8859_1);
        Result result = Cli.run("scan", "--files-from", list);
        assertThat(result.status()).isEqualTo(ExitCode.BAD_INPUT);
        assertThat(result.err()).contains("line 2 is not UTF-8");
    }

    @Test
    void namesThatAreNotUnicodeStayApart() throws IOException {
        Path folder = Binaries.newFolder();
        Path list = output.resolveSibling("list");
        String script = "cp \"$1\" \"$2\"/$'\\xe8'; cp \"$1\" \"$2\"/$'\\xe9'; find \"$2\" -type f | sort >\"$3\"";
        Tools.output("bash", "-c", script, "bash", THROWER, folder, list);
        Cli.run("scan", "--files-from", list, "-o", output);
        Cli.run("scan", folder, "-o", output);
        assertThat(Cli.values(Files.readString(output), "status")).containsExactly("analysed", "duplicate");
    }

    @Test
    void wrongUsageWritesNothing() {
        assertThat(Cli.run("scan", "-o", output).status()).isEqualTo(ExitCode.USAGE);
        assertThat(Cli.run("scan", ROOT, "--time-limit=-1", "-o", output).status())
                .isEqualTo(ExitCode.USAGE);
        assertThat(Cli.run("scan", ROOT.resolve("gone"), "-o", output).status()).isEqualTo(ExitCode.BAD_INPUT);
        assertThat(output).doesNotExist();
    }

    /** In a JVM of its own, with a real heap that the analysis of the JVM does not fit in, and a real standard input. */
    @Test
    void aFileThatFillsTheHeapCostsOnlyItself() {
        Path large = Path.of(System.getProperty("java.home"), "lib", "server", "libjvm.so");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String script = "printf '%s\\n' \"$3\" \"$4\" \"$5\" | \"$1\" -Xmx24m -XX:+UseSerialGC -XX:TieredStopAtLevel=1"
                + " -cp \"$2\" org.landfall.cli.Main scan - --threads 2 --no-debug-info";
        String classes = System.getProperty("java.class.path");
        String out = Tools.output("bash", "-c", script, "bash", java, classes, THROWER, large, ROOT + "/bin/plain");
        assertThat(Cli.values(out, "status")).containsExactly("analysed", "out-of-memory", "analysed");
    }
}
