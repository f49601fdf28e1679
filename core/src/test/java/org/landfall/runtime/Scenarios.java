package org.landfall.runtime;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.Landing;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** Builds the fixtures that {@code scenario.h} describes, and says what they do and what an analysis expects. */
final class Scenarios {
    private static final Path FOLDER = fixtureFolder();
    private static final Map<String, Path> BUILT = new ConcurrentHashMap<>();
    private static final Map<Path, Analysis> STRIPPED = new ConcurrentHashMap<>();

    /**
     * @param pads such as {@code "catch in_sort"}
     * @param dies whether the exception ends the program
     */
    record Outcome(Set<String> pads, boolean dies) {}

    private Scenarios() {}

    private static Path fixtureFolder() {
        try {
            return Path.of(Objects.requireNonNull(Scenarios.class.getResource("/fixtures/runtime"))
                    .toURI());
        } catch (URISyntaxException impossible) {
            throw new AssertionError(impossible);
        }
    }

    static Path source(String name) {
        return FOLDER.resolve(name);
    }

    /** The output of a command, in which a word that names a fixture stands for that file. */
    static Path build(String command) {
        return BUILT.computeIfAbsent(command, key -> {
            Path binary = Binaries.newFolder().resolve("binary");
            buildAs(binary, command);
            return binary;
        });
    }

    static void buildAs(Path binary, String command) {
        List<String> words = Stream.of(command.split(" +"))
                .map(word -> word.matches("\\w+\\.(cc|c|rs)") ? source(word).toString() : word)
                .toList();
        Tools.output("mkdir", "-p", binary.getParent());
        Tools.output(words, "-o", binary);
    }

    static Analysis analyseStripped(Path binary) {
        return STRIPPED.computeIfAbsent(binary, key -> {
            Path copy = Binaries.newFolder().resolve("stripped");
            Tools.output("strip", binary, "-o", copy);
            return Binaries.analyse(copy);
        });
    }

    /** @param emulator the command that runs a binary of another architecture */
    static Outcome run(Path binary, String scenario, String... emulator) {
        Tools.Result result = Tools.run(Map.of(), List.of(emulator), binary, scenario);
        Set<String> pads = result.out()
                .lines()
                .filter(line -> line.matches("(catch|cleanup) in_\\w+"))
                .collect(Collectors.toCollection(TreeSet::new));
        return new Outcome(pads, result.status() != 0);
    }

    /** The flows of one type from the throws of the binary and its libraries. */
    static List<Flow> flows(Analysis analysis, String type) {
        return flows(Stream.concat(analysis.throwSites().stream(), analysis.libraryThrowSites().stream()), type);
    }

    static List<Flow> flows(Stream<ThrowSite> sites, String type) {
        return sites.flatMap(site -> site.flows().stream())
                .filter(flow ->
                        flow.type().name().equals(type) || flow.type().mangled().equals(type))
                .toList();
    }

    /** Every call in the functions called {@code in_*}. */
    static Stream<ThrowSite> calls(Analysis analysis, Path named) {
        return names(named).keySet().stream()
                .flatMap(entry -> analysis.functionAt(entry).stream())
                .flatMap(function -> function.blocks().stream())
                .flatMap(block -> block.call().stream());
    }

    /** @param named the analysed binary before it was stripped */
    static Outcome predicted(List<Flow> flows, Path named) {
        Map<Long, String> names = names(named);
        Set<String> pads = new TreeSet<>();
        for (Flow flow : flows) {
            for (Landing landing : flow.landings()) {
                Function function = landing.via().function();
                String name =
                        function.library().isPresent() ? function.name() : names.getOrDefault(function.entry(), "");
                if (name.startsWith("in_")) {
                    pads.add(landing.action().name().toLowerCase(Locale.ROOT) + " " + name);
                }
            }
        }
        // Ending a handler is a cleanup that the fixtures do not report.
        pads.removeAll(pads.stream()
                .filter(pad -> pad.startsWith("catch "))
                .map(pad -> pad.replace("catch ", "cleanup "))
                .toList());
        return new Outcome(pads, flows.stream().anyMatch(flow -> flow.mayBeUncaught() || flow.mayTerminate()));
    }

    private static Map<Long, String> names(Path binary) {
        Map<Long, String> names = new TreeMap<>();
        Binaries.symbols(binary).forEach((name, address) -> {
            if (name.matches("in_\\w+")) {
                names.put(address, name);
            }
        });
        return names;
    }
}
