package org.landfall.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs the usual commands on a small binary, so that the launcher can archive the classes that they load. */
public final class Rehearsal {
    private static final List<List<String>> COMMANDS = List.of(
            List.of("cfg"),
            List.of("cfg", "--format=json"),
            List.of("throws", "--external"),
            List.of("throws", "--format=json"),
            List.of("handlers"),
            List.of("audit"));

    private Rehearsal() {}

    public static void main(String[] arguments) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Console console = new Console(nowhere, new PrintStream(nowhere, false, StandardCharsets.UTF_8), false, false);
        String binary = sample().toString();
        for (List<String> command : COMMANDS) {
            String[] words = command.toArray(new String[command.size() + 1]);
            words[command.size()] = binary;
            Main.run(console, words);
        }
    }

    /** A program with exception tables loads the most classes; the JVM's own library is there on any system. */
    private static Path sample() {
        Path preferred = Path.of("/usr/bin/apt-get");
        return Files.exists(preferred) ? preferred : Path.of(System.getProperty("java.home"), "lib", "libjimage.so");
    }
}
