package org.landfall.testing;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs the compilers and oracles that tests need. A tool that is missing fails the test. */
public final class Tools {
    public static final Duration TIME_LIMIT = Duration.ofMinutes(5);

    public record Result(int status, String out, String err) {}

    private Tools() {}

    /** The standard output of a command that must succeed. A list among the words stands for its elements. */
    public static String output(Object... command) {
        Result result = run(Map.of(), command);
        if (result.status() != 0) {
            throw new AssertionError(words(command) + " exited with " + result.status() + ":\n" + result.err());
        }
        return result.out();
    }

    public static Result run(Map<String, String> environment, Object... command) {
        return runFor(TIME_LIMIT, environment, command);
    }

    public static Result runFor(Duration limit, Map<String, String> environment, Object... command) {
        try {
            Path out = Files.createTempFile(Binaries.scratch(), "out", "");
            Path err = Files.createTempFile(Binaries.scratch(), "err", "");
            ProcessBuilder builder = new ProcessBuilder(words(command))
                    .redirectInput(new File("/dev/null"))
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().putAll(environment);
            return new Result(await(builder.start(), limit, command), consume(out), consume(err));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<String> words(Object... command) {
        return Stream.of(command)
                .flatMap(word -> word instanceof List<?> list ? list.stream() : Stream.of(word))
                .map(String::valueOf)
                .toList();
    }

    private static int await(Process process, Duration limit, Object... command) {
        try {
            if (!process.waitFor(limit.toSeconds(), TimeUnit.SECONDS)) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
                throw new AssertionError(words(command) + " did not finish");
            }
            return process.exitValue();
        } catch (InterruptedException interrupted) {
            throw new AssertionError(interrupted);
        }
    }

    private static String consume(Path file) throws IOException {
        String text = new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
        Files.delete(file);
        return text;
    }
}
