package org.landfall.benchmark;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The command line of the benchmark. Wrong usage throws {@link IllegalArgumentException}. */
final class Settings {
    static final String USAGE = """
            Usage: scripts/benchmark compare [OPTION]... BINARY...   beside objdump -d and the peers
                   scripts/benchmark growth [OPTION]... BINARY...    cost for each million instructions
                   scripts/benchmark commands [OPTION]... BINARY...  other commands, against cfg
                   scripts/benchmark worst [OPTION]... [CASE]...     generated programs, at two sizes

              --runs N             runs of each command; the median is shown (default: 3)
              --limit SECONDS      stop a run after this long (default: 1800)
              --tool PATH          the Landfall to time (default: this checkout's launcher)
              --ghidra             compare: also time Ghidra's default analysis, from Maven Central
              --peer NAME=COMMAND  compare: also time COMMAND, run by sh with BINARY and OUT.json appended
              --scale N            worst: how many times larger the second size is (default: 10)
              --keep FOLDER        worst: leave the generated programs in FOLDER
            """;

    final String mode;
    final List<String> operands = new ArrayList<>();
    final Map<String, String> peers = new LinkedHashMap<>();
    int runs = 3;
    int limitSeconds = 1800;
    int scale = 10;
    String tool = System.getProperty("landfall.launcher", "landfall");
    String keep = "";

    Settings(List<String> arguments) {
        Deque<String> words = new ArrayDeque<>(arguments);
        mode = words.isEmpty() ? "" : words.remove();
        while (!words.isEmpty()) {
            String word = words.remove();
            if (!word.startsWith("--")) {
                operands.add(word);
            } else {
                require(!words.isEmpty(), word + " needs a value");
                set(word, words.remove());
            }
        }
    }

    private void set(String option, String value) {
        switch (option) {
            case "--runs" -> runs = positive(option, value);
            case "--limit" -> limitSeconds = positive(option, value);
            case "--scale" -> scale = positive(option, value);
            case "--tool" -> tool = value;
            case "--keep" -> keep = value;
            case "--peer" -> {
                int equals = value.indexOf('=');
                require(equals > 0, "--peer needs NAME=COMMAND");
                peers.put(value.substring(0, equals), value.substring(equals + 1));
            }
            default -> throw new IllegalArgumentException("unknown option " + option);
        }
    }

    List<Path> binaries() {
        require(!operands.isEmpty(), mode + " needs at least one binary");
        List<Path> binaries = operands.stream().map(Path::of).toList();
        binaries.forEach(binary -> require(Files.isRegularFile(binary), binary + ": no such file"));
        return binaries;
    }

    List<WorstCase> cases() {
        List<WorstCase> all = List.of(WorstCase.values());
        List<String> labels =
                Stream.of(WorstCase.values()).map(WorstCase::label).toList();
        operands.forEach(name -> require(labels.contains(name), "no case " + name + "; there are " + labels));
        return all.stream()
                .filter(each -> operands.isEmpty() || operands.contains(each.label()))
                .toList();
    }

    private static int positive(String option, String value) {
        require(value.matches("[1-9][0-9]{0,5}"), option + " needs a number from 1 up, not " + value);
        return Integer.parseInt(value);
    }

    private static void require(boolean holds, String complaint) {
        if (!holds) {
            throw new IllegalArgumentException(complaint);
        }
    }
}
