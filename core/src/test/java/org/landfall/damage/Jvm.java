package org.landfall.damage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Starts Java again with the tests' classes, for what only a process of its own can show. */
public final class Jvm {
    private Jvm() {}

    /** The command up to the name of the main class. */
    public static List<String> command(String... options) {
        List<String> words = new ArrayList<>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        words.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
        words.addAll(List.of(options));
        words.addAll(List.of("-cp", System.getProperty("java.class.path")));
        return words;
    }
}
