package org.landfall.evaluation;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.testing.Tools;

/** Runs one {@link Trial} after another for some minutes, and prints each fault and then the totals. */
public final class Campaign {
    private static final Path WORK = Path.of("target", "campaign");
    private static final int FAULTS_SHOWN = 4;

    private final Map<Trial.Subject, Map<Trial.Figure, Integer>> totals = new EnumMap<>(Trial.Subject.class);
    private final Map<String, Integer> traits = new TreeMap<>();
    private final PrintStream out;
    private int refused;

    Campaign(PrintStream out) {
        this.out = out;
    }

    /** The arguments are the minutes, and optionally the first and the last seed. */
    public static void main(String[] arguments) throws IOException {
        if (arguments.length < 1
                || arguments.length > 3
                || !Stream.of(arguments).allMatch(word -> word.matches("\\d{1,9}"))) {
            System.err.println("Usage: scripts/campaign MINUTES [FIRST_SEED [LAST_SEED]]");
            System.exit(2);
        }
        long end = System.nanoTime()
                + Duration.ofMinutes(Long.parseLong(arguments[0])).toNanos();
        int seed = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 1;
        int last = arguments.length > 2 ? Integer.parseInt(arguments[2]) : Integer.MAX_VALUE;
        Campaign campaign = new Campaign(System.out);
        while (System.nanoTime() < end && seed <= last) {
            campaign.run(seed++);
        }
        System.out.println("\nThe last seed was " + (seed - 1) + ".");
        campaign.printTotals();
    }

    /** The files of a trial with faults are kept. */
    void run(int seed) throws IOException {
        Trial trial = new Trial(seed);
        if (trial.run(new Archive(Path.of("target", "evaluation").toAbsolutePath()))) {
            Map<Trial.Figure, Integer> sums =
                    totals.computeIfAbsent(trial.subject, key -> new EnumMap<>(Trial.Figure.class));
            trial.figures.forEach((figure, amount) -> sums.merge(figure, amount, Integer::sum));
            trial.recipe.traits().forEach(trait -> traits.merge(trait, 1, Integer::sum));
        } else {
            refused++;
        }
        if (!trial.faults.isEmpty()) {
            out.println("Seed " + seed + ", " + trial.subject.label + ", " + trial.recipe + ": " + trial.faults.size()
                    + " faults");
            trial.faults.stream().limit(FAULTS_SHOWN).forEach(fault -> out.println("  " + fault));
            Path kept = Files.createDirectories(WORK.resolve(String.valueOf(seed)));
            Files.write(kept.resolve("faults.txt"), trial.faults);
            Tools.output("cp", "-r", trial.folder + "/.", kept);
        }
        Tools.output("rm", "-r", trial.folder);
    }

    void printTotals() {
        List<Trial.Figure> figures = List.of(Trial.Figure.values());
        out.println("The tools refused " + refused + " recipes. Builds by trait: " + traits + "\n");
        row("Programs", figures.stream().map(figure -> figure.label));
        row("---", figures.stream().map(figure -> "---:"));
        totals.forEach((subject, sums) -> row(
                subject.label,
                figures.stream()
                        .map(figure ->
                                sums.containsKey(figure) ? String.format(Locale.ROOT, "%,d", sums.get(figure)) : "")));
    }

    private void row(String first, Stream<String> rest) {
        out.println(Stream.concat(Stream.of(first), rest).collect(Collectors.joining(" | ", "| ", " |")));
    }
}
