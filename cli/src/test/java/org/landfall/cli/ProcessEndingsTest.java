package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.benchmark.WorstCase;
import org.landfall.damage.Jvm;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

/** The ways in which the world can end a run, each tried on a real process. */
@Tag("system")
class ProcessEndingsTest {
    private static final String MAIN = Main.class.getName();

    /** Its graph is several times larger than a pipe's buffer. */
    private static final Path PROGRAM = Binaries.build("chain.s", WorstCase.CALL_CHAIN.source(1000), "g++");

    private final Path folder = Binaries.newFolder();
    private final Path output = folder.resolve("out.json");

    /** Writes part of a file, says so, and goes on until it is stopped or its memory is full. */
    static final class EndlessWriter {
        public static void main(String[] arguments) throws IOException {
            new Destination(Path.of(arguments[0]), Path.of("absent"), Console.ofProcess()).write(out -> {
                out.append("part").flush();
                System.out.println("writing");
                List<long[]> hoard = new ArrayList<>();
                while (System.in.read() < 0) {
                    hoard.add(new long[1000]);
                    out.append(String.valueOf(hoard.size()));
                }
            });
        }
    }

    /** Empties the input when the progress line says that it has been mapped. */
    static final class Shrinker {
        public static void main(String[] arguments) {
            PrintStream err = new PrintStream(System.err, true, StandardCharsets.UTF_8) {
                @Override
                public void print(String text) {
                    super.print(text);
                    if (text.endsWith("decoding")) {
                        Tools.output("truncate", "--size=0", arguments[0]);
                    }
                }
            };
            System.exit(Main.run(new Console(System.out, err, false, true), "cfg", arguments[0], "-o", arguments[1]));
        }
    }

    @BeforeEach
    void writeOldOutput() throws IOException {
        Files.writeString(output, "old");
    }

    private void assertOnlyOldOutput() {
        assertThat(output).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("out.json");
    }

    /** A build that runs in the background ignores SIGINT, and its children would inherit that. */
    private static ProcessBuilder process(Object... arguments) {
        List<String> words = new ArrayList<>(List.of("env", "--default-signal"));
        words.addAll(Jvm.command());
        List.of(arguments).forEach(argument -> words.add(argument.toString()));
        return new ProcessBuilder(words);
    }

    private static Result finish(Process process) throws IOException, InterruptedException {
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES))
                    .as("the process ends")
                    .isTrue();
            String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
            return new Result(process.exitValue(), "", err);
        } finally {
            process.destroyForcibly();
        }
    }

    private static void signal(String name, Process process) {
        Tools.output("sh", "-c", "kill -" + name + " " + process.pid());
    }

    @Test
    void runningOutOfMemoryInTheAnalysisIsOneLine() {
        String library = Tools.output("g++", "-print-file-name=libstdc++.so.6").strip();
        Result result = Tools.run(Map.of(), Jvm.command("-Xmx8m"), MAIN, "cfg", library, "--threads", 4, "-o", output);
        assertThat(result.err()).hasLineCount(1).contains("out of memory", "-Xmx");
        assertThat(result.status()).isEqualTo(4);
        assertOnlyOldOutput();
    }

    @Test
    void runningOutOfMemoryWhileWritingLeavesNoFile() {
        Result result = Tools.run(Map.of(), Jvm.command("-Xmx8m"), EndlessWriter.class.getName(), output);
        assertThat(result.err()).contains("OutOfMemoryError");
        assertOnlyOldOutput();
    }

    /** A limit on file size fails a write half-way, as a full disk does, and needs no privilege. */
    @Test
    void aDiskThatFillsUpLeavesNoFile() {
        Result result =
                Tools.run(Map.of(), "prlimit", "--fsize=100000", Jvm.command(), MAIN, "cfg", PROGRAM, "-o", output);
        assertThat(result.err()).hasLineCount(1).contains("cannot write " + output);
        assertThat(result.status()).isEqualTo(4);
        assertOnlyOldOutput();
    }

    @Test
    void aFullStandardOutputFailsEvenTheHelp() throws Exception {
        Result result = finish(
                process(MAIN, "--help").redirectOutput(new File("/dev/full")).start());
        assertThat(result.err()).hasLineCount(1).contains("cannot write the output");
        assertThat(result.status()).isEqualTo(4);
    }

    @Test
    void aClosedPipeEndsQuietly() throws Exception {
        Process process = process(MAIN, "cfg", PROGRAM, "--format", "json").start();
        assertThat(process.getInputStream().read()).isEqualTo('{');
        process.getInputStream().close();
        assertThat(finish(process)).isEqualTo(new Result(0, "", ""));
    }

    @Test
    void controlCEndsABlockedCommandQuietly() throws Exception {
        Process process = process(MAIN, "cfg", PROGRAM, "--format", "json").start();
        assertThat(process.getInputStream().read()).isEqualTo('{');
        signal("INT", process);
        assertThat(finish(process)).isEqualTo(new Result(130, "", ""));
    }

    @ParameterizedTest
    @CsvSource({"INT, 130", "TERM, 143", "HUP, 129"})
    void aSignalWhileWritingLeavesNoFile(String signal, int status) throws Exception {
        Process process = process(EndlessWriter.class.getName(), output).start();
        assertThat(process.inputReader(StandardCharsets.UTF_8).readLine()).isEqualTo("writing");
        assertThat(folder.toFile().list()).hasSize(2);
        signal(signal, process);
        assertThat(finish(process)).isEqualTo(new Result(status, "", ""));
        assertOnlyOldOutput();
    }

    @Test
    void anInputThatShrinksIsNamed() throws IOException {
        Path copy = Files.copy(PROGRAM, Binaries.newFolder().resolve("copy"));
        Result result = Tools.run(Map.of(), Jvm.command(), Shrinker.class.getName(), copy, output);
        assertThat(result.err()).contains("an input file shrank").doesNotContain("internal error");
        assertThat(result.status()).isEqualTo(3);
        assertOnlyOldOutput();
    }

    @Test
    void aFileInSharedMemoryIsReplacedLikeAnyOther() throws IOException {
        Path file = Files.writeString(Files.createTempFile(Path.of("/dev/shm"), "landfall", ".json"), "old");
        try {
            Cli.output("functions", PROGRAM, "-o", file);
            assertThat(file).content().startsWith("{");
        } finally {
            Files.delete(file);
        }
    }
}
