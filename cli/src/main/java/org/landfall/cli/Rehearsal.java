package org.landfall.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the usual commands on a small binary, so that the launcher can put their classes in a class-data archive. */
public final class Rehearsal {
    private static final List<String> COMMANDS =
            List.of("cfg", "cfg --format=json", "throws --external", "throws --format=json", "handlers", "audit");

    /** It loads the classes that read jump tables and match types, which the first sample has no need of. */
    private static final Path WITH_SWITCHES_AND_HANDLERS = Path.of("/usr/lib/apt/methods/http");

    private Rehearsal() {}

    public static void main(String[] arguments) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Console console = new Console(nowhere, new PrintStream(nowhere, false, StandardCharsets.UTF_8), false, false);
        String binary = sample().toString();
        for (String command : COMMANDS) {
            List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
            words.add(binary);
            Main.run(console, words.toArray(new String[0]));
        }
        if (Files.exists(WITH_SWITCHES_AND_HANDLERS)) {
            Main.run(console, new String[] {"cfg", WITH_SWITCHES_AND_HANDLERS.toString()});
        }
    }

    /** A program with exception tables loads the most classes; the JVM's own library is there on any system. */
    private static Path sample() {
        Path preferred = Path.of("/usr/bin/apt-get");
        return Files.exists(preferred) ? preferred : Path.of(System.getProperty("java.home"), "lib", "libjimage.so");
    }
}
