package org.landfall.benchmark;

import java.io.IOException;
import java.io.PrintStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Measures, and prints a Markdown table a row at a time. */
public final class Benchmark {
    private static final String BASELINE = "objdump -d";
    private static final String LANDFALL = "Landfall";
    private static final List<String> COMMANDS =
            List.of("cfg", "calls", "cfg --format json", "calls --format json", "audit --fail-on never");

    private final Settings settings;
    private final PrintStream out;
    private final Path scratch;
    private boolean failed;

    Benchmark(Settings settings, PrintStream out, Path scratch) {
        this.settings = settings;
        this.out = out;
        this.scratch = scratch;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length == 0 || List.of(arguments).contains("--help")) {
            System.out.print(Settings.USAGE);
            return;
        }
        Path scratch = Files.createTempDirectory("landfall-benchmark");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(scratch)));
        try {
            System.exit(new Benchmark(new Settings(List.of(arguments)), System.out, scratch).run() ? 0 : 1);
        } catch (IllegalArgumentException wrong) {
            System.err.println("benchmark: " + wrong.getMessage() + "; see --help");
            System.exit(2);
        } catch (IOException failure) {
            System.err.println("benchmark: " + failure.getMessage());
            System.exit(1);
        }
    }

    /** Returns whether every run of Landfall finished. */
    boolean run() throws IOException, InterruptedException {
        switch (settings.mode) {
            case "compare" -> compare(settings.binaries());
            case "growth" -> growth(settings.binaries());
            case "commands" -> commands(settings.binaries());
            case "worst" -> worst(settings.cases());
            default -> throw new IllegalArgumentException("the first word must be compare, growth, commands or worst");
        }
        return !failed;
    }

    private void compare(List<Path> binaries) throws IOException, InterruptedException {
        begin("File", "Tool", "Seconds", "CPU seconds", "Times `objdump -d`", "Peak MB");
        for (Path binary : binaries) {
            Map<String, Measurement> costs = inTurn(tools(binary));
            failed |= costs.get(LANDFALL).failed();
            Measurement baseline = costs.get(BASELINE);
            costs.forEach((tool, cost) -> {
                String ratio = cost.failed() || baseline.failed() ? "" : decimal(cost.seconds() / baseline.seconds());
                row(binary.getFileName(), tool, seconds(cost), decimal(cost.cpuSeconds()), ratio, cost.megabytes());
            });
        }
    }

    private Map<String, List<String>> tools(Path binary) {
        Map<String, List<String>> commands = new LinkedHashMap<>();
        commands.put(LANDFALL, landfall("cfg", binary));
        commands.put(BASELINE, List.of("objdump", "-d", binary.toString()));
        String graph = scratch.resolve("peer.json").toString();
        settings.peers.forEach((name, command) ->
                commands.put(name, List.of("sh", "-c", command + " \"$@\"", name, binary.toString(), graph)));
        return commands;
    }

    /** The tools take turns, so that a change in the machine's load reaches them all. One that fails drops out. */
    private Map<String, Measurement> inTurn(Map<String, List<String>> commands)
            throws IOException, InterruptedException {
        Map<String, List<Measurement>> runs = new LinkedHashMap<>();
        for (int round = 0; round < settings.runs; round++) {
            for (Map.Entry<String, List<String>> command : commands.entrySet()) {
                List<Measurement> earlier = runs.computeIfAbsent(command.getKey(), tool -> new ArrayList<>());
                if (earlier.stream().noneMatch(Measurement::failed)) {
                    earlier.add(Measurement.of(command.getValue(), Redirect.DISCARD, settings.limitSeconds));
                }
            }
        }
        Map<String, Measurement> costs = new LinkedHashMap<>();
        runs.forEach((tool, each) -> costs.put(tool, Measurement.combine(each)));
        return costs;
    }

    private void growth(List<Path> binaries) throws IOException, InterruptedException {
        begin("File", "Instructions", "Seconds a million", "MB a million");
        for (Path binary : binaries) {
            Report report = analyse(binary);
            Measurement cost = report.cost();
            double millions = report.instructions() / 1e6;
            boolean counted = millions > 0;
            row(
                    binary.getFileName(),
                    counted ? report.instructions() : "",
                    counted ? decimal(cost.seconds() / millions) : cost.failure(),
                    counted ? Math.round(cost.megabytes() / millions) : "");
        }
    }

    private void commands(List<Path> binaries) throws IOException, InterruptedException {
        begin("File", "Command", "Times `cfg`", "Peak MB");
        for (Path binary : binaries) {
            Map<String, List<String>> commands = new LinkedHashMap<>();
            COMMANDS.forEach(command -> commands.put(command, landfall(command, binary)));
            Map<String, Measurement> costs = inTurn(commands);
            for (String command : COMMANDS.subList(1, COMMANDS.size())) {
                Measurement cost = costs.get(command);
                failed |= cost.failed();
                String ratio = decimal(cost.seconds() / costs.get("cfg").seconds());
                row(
                        binary.getFileName(),
                        "`" + command + "`",
                        cost.failed() ? cost.failure() : ratio,
                        cost.megabytes());
            }
        }
    }

    private void worst(List<WorstCase> cases) throws IOException, InterruptedException {
        begin("Case", "Size", "Seconds", "CPU seconds", "Peak MB", "Growth in CPU time", "Growth in memory", "Result");
        for (WorstCase program : cases) {
            Measurement usual = worstRow(program, program.usualSize(), List.of());
            worstRow(program, Math.multiplyExact(program.usualSize(), settings.scale), List.of(usual));
        }
    }

    /** Growth is measured against the run in {@code smaller}, if there is one. */
    private Measurement worstRow(WorstCase program, int size, List<Measurement> smaller)
            throws IOException, InterruptedException {
        Report report = analyse(build(program, size));
        Measurement cost = report.cost();
        boolean comparable = !cost.failed() && smaller.stream().anyMatch(each -> !each.failed());
        row(
                program.label(),
                String.format(Locale.ROOT, "%,d %s", size, program.unit()),
                decimal(cost.seconds()),
                decimal(cost.cpuSeconds()),
                cost.megabytes(),
                comparable ? decimal(cost.cpuSeconds() / smaller.get(0).cpuSeconds()) : "",
                comparable ? decimal((double) cost.megabytes() / smaller.get(0).megabytes()) : "",
                report.verdict(program, size));
        return cost;
    }

    private Path build(WorstCase program, int size) throws IOException, InterruptedException {
        Path folder = settings.keep.isEmpty() ? scratch : Files.createDirectories(Path.of(settings.keep));
        Path binary = folder.resolve(program.label() + "-" + size);
        Path source = Files.writeString(scratch.resolve("program.s"), program.source(size));
        require("g++", "-s", source.toString(), "-o", binary.toString());
        return binary;
    }

    private Report analyse(Path binary) throws IOException, InterruptedException {
        Path summary = scratch.resolve("summary.txt");
        List<Measurement> runs = new ArrayList<>();
        while (runs.size() < settings.runs && runs.stream().noneMatch(Measurement::failed)) {
            runs.add(Measurement.of(landfall("cfg", binary), Redirect.to(summary.toFile()), settings.limitSeconds));
        }
        Measurement cost = Measurement.combine(runs);
        failed |= cost.failed();
        return new Report(cost, Files.readString(summary));
    }

    private List<String> landfall(String command, Path binary) {
        List<String> words = new ArrayList<>(List.of(settings.tool));
        words.addAll(List.of(command.split(" ")));
        words.addAll(List.of(binary.toString(), "--no-debug-info"));
        return words;
    }

    private void begin(String... columns) throws IOException, InterruptedException {
        require(settings.tool, "--version"); // the launcher builds on its first run, which must not be timed
        out.println(machine() + " Runs of each command: " + settings.runs + ".");
        out.println();
        row((Object[]) columns);
        out.println("|" + " --- |".repeat(columns.length));
    }

    private static String machine() throws IOException {
        int cores = Runtime.getRuntime().availableProcessors();
        long kilobytes = Long.parseLong(field("/proc/meminfo", "MemTotal").replaceAll("\\D", ""));
        return field("/proc/cpuinfo", "model name") + ", " + cores + " cores, " + Math.round(kilobytes / 1048576.0)
                + " GB, Java " + System.getProperty("java.version") + ".";
    }

    private static String field(String file, String name) throws IOException {
        return Files.readAllLines(Path.of(file)).stream()
                .filter(line -> line.startsWith(name))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    }

    private static void require(String... command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO().redirectOutput(Redirect.DISCARD);
        if (builder.start().waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " failed");
        }
    }

    private void row(Object... cells) {
        for (Object cell : cells) {
            out.print("| " + (cell instanceof Long number ? String.format(Locale.ROOT, "%,d", number) : cell) + " ");
        }
        out.println("|");
    }

    private static String seconds(Measurement cost) {
        return cost.failed() ? cost.failure() : decimal(cost.seconds());
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException failure) {
            System.err.println("benchmark: cannot remove " + folder);
        }
    }
}
