package org.landfall.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.support.Lazy;

/** Builds the binaries that tests analyse, once for each source and command, in a folder that goes at exit. */
public final class Binaries {
    private static final Path SCRATCH = newScratch();
    private static final Map<List<?>, Lazy<Path>> MADE = new ConcurrentHashMap<>();

    private Binaries() {}

    static Path scratch() {
        return SCRATCH;
    }

    /** Builds {@code fixtures/NAME} with a command such as {@code "g++ -O2"}, whose options follow the source. */
    public static Path fixture(String name, String command) {
        return build(name, resource("fixtures/" + name), command);
    }

    /** Builds {@code source}; the extension of {@code name} gives its language. */
    public static Path build(String name, String source, String command) {
        return once(List.of(name, source, command), () -> {
            Path file = write(Path.of(name).getFileName().toString(), source);
            Path binary = file.resolveSibling("binary");
            List<String> words = List.of(command.split(" +"));
            Tools.output(words.get(0), file, words.subList(1, words.size()), "-o", binary);
            return binary;
        });
    }

    /** The file that {@code maker} gave for an equal key, so no test may change it. Other keys need not wait for it. */
    static Path once(List<?> key, Supplier<Path> maker) {
        return MADE.computeIfAbsent(key, unused -> new Lazy<>(maker)).get();
    }

    /** A copy without symbols or debug information, for any architecture. */
    public static Path stripped(Path binary) {
        return once(List.of("stripped", binary), () -> {
            Path copy = newFolder().resolve(binary.getFileName());
            // It knows all architectures, but refuses the IFUNC relocations of some static files.
            if (Tools.run(Map.of(), "llvm-strip", binary, "-o", copy).status() != 0) {
                String header = Tools.output("readelf", "-h", binary);
                String strip = Stream.of(CrossTarget.values())
                        .filter(target -> header.contains(target.machine))
                        .map(target -> target.tool("strip"))
                        .findFirst()
                        .orElse("strip");
                Tools.output(strip, binary, "-o", copy);
            }
            return copy;
        });
    }

    /** The defined symbols of a binary that is not stripped, by mangled name, as {@code nm} lists them. */
    public static Map<String, Long> symbols(Path binary) {
        Map<String, Long> symbols = new TreeMap<>();
        Tools.output("llvm-nm", "--defined-only", binary).lines().forEach(line -> {
            String[] fields = line.split(" ", 3);
            symbols.put(fields[2], Long.parseUnsignedLong(fields[0], 16));
        });
        return symbols;
    }

    /** Analyses a binary without looking for debug files. */
    public static Analysis analyse(Path binary) {
        try {
            return Landfall.analyse(binary, Options.defaults().withoutDebugInfo());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Binaries.class.getResourceAsStream("/" + name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Writes a file into a new folder. */
    public static Path write(String name, String text) {
        try {
            return Files.writeString(newFolder().resolve(name), text);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public static Path newFolder() {
        try {
            return Files.createTempDirectory(SCRATCH, "");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Path newScratch() {
        try {
            Path folder = Files.createTempDirectory("landfall-tests");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder)));
            return folder;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
