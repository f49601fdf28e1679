package org.landfall.demangle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Runs the oracle and the tools that supply it with names. A tool that is missing or fails is an error. */
final class Tools {
    private Tools() {}

    static List<String> cxxfilt(List<String> names, String... options) {
        List<String> command = new ArrayList<>(List.of("c++filt"));
        command.addAll(List.of(options));
        List<String> lines = run(command, String.join("\n", names) + "\n");
        assertThat(lines).hasSameSizeAs(names);
        return lines;
    }

    static String gccLibrary(String name) {
        return run(List.of("g++", "-print-file-name=" + name), "").get(0);
    }

    /** The mangled names, defined or not, in an object, an archive or a shared library. */
    static List<String> symbols(String file) {
        List<String> command = new ArrayList<>(List.of("nm", "--just-symbols", "--no-sort", file));
        if (file.contains(".so")) {
            command.add("--dynamic");
        }
        Set<String> names = new TreeSet<>();
        for (String line : run(command, "")) {
            int version = line.indexOf('@');
            if (line.startsWith("_Z")) {
                names.add(version < 0 ? line : line.substring(0, version));
            }
        }
        return List.copyOf(names);
    }

    static List<String> run(List<String> command, String input) {
        try {
            Path stdin = Files.createTempFile("demangle", ".in");
            Path stderr = Files.createTempFile("demangle", ".err");
            try {
                return run(command, Files.writeString(stdin, input), stderr);
            } finally {
                Files.delete(stdin);
                Files.delete(stderr);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> run(List<String> command, Path stdin, Path stderr) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectInput(stdin.toFile())
                .redirectError(stderr.toFile())
                .start();
        List<String> lines = process.inputReader().lines().toList();
        int status = process.onExit().join().exitValue();
        assertThat(status).as("%s: %s", command, Files.readString(stderr)).isZero();
        return lines;
    }
}
