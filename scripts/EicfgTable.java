import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.StateGraph;

/** The work of {@code eicfg-table}: reads lines of a language and a path, and analyses the files in one JVM. */
public final class EicfgTable {
    private static final List<String> COLUMNS = List.of(
            "Group",
            "Binaries",
            "Instructions",
            "Unwind edges",
            "Throws",
            "Caught throws",
            "Only through exceptions",
            "Time (s)");
    private static final int COUNTS = 5;

    private record Binary(String group, Path path) {}

    private static final class Row {
        private final long[] counts = new long[COUNTS];
        private int tried;
        private int finished;
        private long nanoseconds;

        void add(Row other) {
            Arrays.setAll(counts, index -> counts[index] + other.counts[index]);
            tried += other.tried;
            finished += other.finished;
            nanoseconds += other.nanoseconds;
        }

        String format(String name) {
            String numbers = Arrays.stream(counts)
                    .mapToObj(count -> String.format(Locale.ROOT, "%,d", count))
                    .collect(Collectors.joining(" | "));
            return String.format(
                    Locale.ROOT, "| %s | %d/%d | %s | %.1f |", name, finished, tried, numbers, nanoseconds / 1e9);
        }
    }

    private final int seconds;
    private final Map<String, Row> groups = new TreeMap<>();
    private final List<String> failures = new ArrayList<>();

    private EicfgTable(int seconds) {
        this.seconds = seconds;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        EicfgTable table = new EicfgTable(Integer.parseInt(arguments[1]));
        for (Binary binary : choose(readGroups(), Integer.parseInt(arguments[0]))) {
            Row row = table.measure(binary.path());
            table.groups.computeIfAbsent(binary.group(), key -> new Row()).add(row);
            System.err.println(row.format(binary.path().toString()));
        }
        table.print();
        System.exit(table.failures.isEmpty() ? 0 : 1);
    }

    private static Map<String, List<Binary>> readGroups() throws IOException {
        try (BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
            return in.lines()
                    .sorted()
                    .distinct()
                    .map(EicfgTable::parse)
                    .collect(Collectors.groupingBy(Binary::group, TreeMap::new, Collectors.toList()));
        }
    }

    private static Binary parse(String line) {
        String[] fields = line.split("\t", 2);
        Path path = Path.of(fields[1]);
        boolean isLibrary = path.getFileName().toString().contains(".so");
        return new Binary(fields[0] + (isLibrary ? ", libraries" : ", programs"), path);
    }

    /** Takes one from each group in turn, in an order that is shuffled but always the same. */
    private static List<Binary> choose(Map<String, List<Binary>> groups, int count) {
        groups.values().forEach(group -> Collections.shuffle(group, new Random(1)));
        int rounds = groups.values().stream().mapToInt(List::size).max().orElse(0);
        List<Binary> chosen = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            for (List<Binary> group : groups.values()) {
                if (round < group.size() && chosen.size() < count) {
                    chosen.add(group.get(round));
                }
            }
        }
        return chosen;
    }

    private Row measure(Path path) throws InterruptedException {
        Row row = new Row();
        row.tried = 1;
        FutureTask<long[]> task = new FutureTask<>(() -> count(path));
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        long start = System.nanoTime();
        thread.start();
        try {
            System.arraycopy(task.get(seconds, TimeUnit.SECONDS), 0, row.counts, 0, COUNTS);
            row.finished = 1;
        } catch (ExecutionException failure) {
            failures.add("`" + path + "` failed: " + failure.getCause());
        } catch (TimeoutException late) {
            failures.add("`" + path + "` timed out");
            task.cancel(true);
            thread.join(TimeUnit.SECONDS.toMillis(seconds));
        }
        row.nanoseconds = System.nanoTime() - start;
        return row;
    }

    private static long[] count(Path path) throws IOException {
        Options options = Options.defaults().withoutDebugInfo();
        StateGraph.Counts counts = StateGraph.of(Landfall.analyse(path, options)).counts();
        return new long[] {
            counts.instructions(),
            counts.unwindEdges(),
            counts.throwSites(),
            counts.caughtThrows(),
            counts.exceptionalInstructions()
        };
    }

    private void print() {
        System.out.println("| " + String.join(" | ", COLUMNS) + " |");
        System.out.println("| --- |" + " ---: |".repeat(COLUMNS.size() - 1));
        Row total = new Row();
        groups.forEach((name, row) -> {
            System.out.println(row.format(name));
            total.add(row);
        });
        System.out.println(total.format("Total"));
        System.out.println();
        if (failures.isEmpty()) {
            System.out.println("None failed, and none reached the limit of " + seconds + " s.");
        }
        failures.forEach(failure -> System.out.println("- " + failure));
    }
}
