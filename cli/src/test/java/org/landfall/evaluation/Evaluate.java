package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.landfall.testing.Binaries;
import org.landfall.testing.Stripping;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints one Markdown table for each measure, over the subjects of {@code evaluation/corpus.txt}. */
@Command(
        name = "scripts/evaluate",
        description = "Measures the accuracy of functions, jump tables, branches and tiers.")
public final class Evaluate implements Callable<Integer> {
    @Parameters(
            paramLabel = "PREFIX",
            description = "Run only the subjects whose names start so, such as tables or functions/nam.")
    private List<String> prefixes = List.of("");

    @Option(names = "--cache", paramLabel = "DIR", description = "Where packages are unpacked (target/evaluation).")
    private Path cache = Path.of("target", "evaluation");

    @Option(
            names = "--without",
            split = ",",
            paramLabel = "LEVEL",
            description = "What is stripped when functions are scored: ${COMPLETION-CANDIDATES} (each in turn).")
    private List<Stripping> levels = List.of(Stripping.values());

    @Option(names = "--verbose", description = "List each error on standard error.")
    private boolean verbose;

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    private boolean failed;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Evaluate())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() {
        Map<String, List<List<String>>> tables = Binaries.resource("evaluation/corpus.txt")
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .filter(line -> prefixes.stream().anyMatch(line::startsWith))
                .map(line -> List.of(line.split(" +\\| ")))
                .collect(Collectors.groupingBy(Evaluate::tableOf, LinkedHashMap::new, Collectors.toList()));
        if (tables.isEmpty()) {
            System.err.println("evaluate: no subject starts with " + String.join(" or ", prefixes));
            return CommandLine.ExitCode.USAGE;
        }
        tables.forEach(this::print);
        return failed ? CommandLine.ExitCode.SOFTWARE : CommandLine.ExitCode.OK;
    }

    private static String tableOf(List<String> row) {
        return row.get(0).substring(0, row.get(0).indexOf('/'));
    }

    private Measure measure(String table) {
        Archive archive = new Archive(cache.toAbsolutePath());
        return switch (table) {
            case "functions", "held-out" -> new FunctionAccuracy(FunctionAccuracy.packaged(archive), levels);
            case "built" -> new FunctionAccuracy(FunctionAccuracy.built(), levels);
            case "tables" -> new TableAccuracy(archive);
            case "branches" -> new BranchAccuracy(archive);
            case "tiers", "held-out-tiers" -> new TierAccuracy(archive);
            default -> throw new IllegalArgumentException("the corpus names an unknown table, " + table);
        };
    }

    private void print(String table, List<List<String>> rows) {
        Measure measure = measure(table);
        int[] totals = new int[measure.columns().size()];
        printRow(table, measure.columns());
        printRow("---", Collections.nCopies(totals.length, "---:"));
        for (List<String> row : rows) {
            try {
                Measure.Result result = measure.of(row.subList(1, row.size()));
                printRow(row.get(0).substring(table.length() + 1), result.figures());
                Arrays.setAll(
                        totals,
                        column -> totals[column] + result.figures().get(column).intValue());
                if (verbose) {
                    result.errors().forEach(error -> System.err.println(row.get(0) + " " + error));
                }
            } catch (IOException | AssertionError failure) {
                System.err.println("evaluate: " + row.get(0) + " is left out: " + failure);
                failed = true;
            }
        }
        if (measure.hasTotals()) {
            printRow("Total", Arrays.stream(totals).boxed().toList());
        }
        System.out.println();
    }

    private static void printRow(String name, List<?> figures) {
        List<String> cells = new ArrayList<>(List.of(name));
        figures.forEach(figure -> cells.add(figure.toString()));
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
