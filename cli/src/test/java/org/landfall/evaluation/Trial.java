package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.TryRange;
import org.landfall.testing.Binaries;
import org.landfall.testing.FunctionOracle;
import org.landfall.testing.Stripping;
import org.landfall.testing.SwitchPrograms;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.UnwindTrace;

/** One program, built one way, stripped, analysed and compared with its own run. The seed decides all of it. */
final class Trial {
    enum Subject {
        THROWS("generated, exceptions", "program.cc"),
        SWITCHES("generated, switches", "program.c"),
        JSON("JSON for Modern C++", "json.cc"),
        STB("stb", "stb.c");

        final String label;
        final String file;

        Subject(String label, String file) {
            this.label = label;
            this.file = file;
        }
    }

    enum Figure {
        BUILDS("Builds"),
        LANDINGS("Landings"),
        LANDINGS_MISSED("Missed"),
        LANDINGS_EXTRA("Impossible"),
        BLOCKS("Blocks run"),
        BLOCKS_MISSED("Missed"),
        BRANCHES("Branches taken"),
        BRANCHES_FLAGGED("Flagged"),
        BRANCHES_MISSED("Missed"),
        FUNCTIONS("Functions"),
        FUNCTIONS_FALSE("False"),
        FUNCTIONS_MISSED("Missed"),
        WARNINGS("Warnings");

        final String label;

        Figure(String label) {
            this.label = label;
        }
    }

    final Subject subject;
    final Recipe recipe;
    final Map<Figure, Integer> figures = new EnumMap<>(Figure.class);
    final List<String> faults = new ArrayList<>();
    final Path folder = Binaries.newFolder();
    private final int seed;

    Trial(int seed) {
        this.seed = seed;
        Random random = new Random(new Random(seed).nextLong());
        // Real programs take far longer to build.
        int draw = random.nextInt(60);
        subject = draw == 0 ? Subject.JSON : draw < 3 ? Subject.STB : draw < 35 ? Subject.THROWS : Subject.SWITCHES;
        recipe = Recipe.random(random, subject.file.endsWith(".cc"), subject == Subject.THROWS);
    }

    /** Returns false if the tools refuse the recipe. */
    boolean run(Archive archive) throws IOException {
        Path source = Files.writeString(folder.resolve(subject.file), source());
        Path named = recipe.build(source, includes(archive)).orElse(null);
        if (named == null) {
            return false;
        }
        Path program = folder.resolve("stripped");
        // Stripping tools refuse or rearrange what gold and BOLT write, so the symbol table only loses its type.
        Files.copy(recipe.target().isEmpty() ? Stripping.withoutSymbolTable(named) : Binaries.stripped(named), program);
        Analysis analysis = Binaries.analyse(program);
        count(Figure.BUILDS, 1);
        note(Figure.WARNINGS, analysis.warnings());
        Set<Long> executed = Set.of();
        if (subject == Subject.THROWS || subject == Subject.JSON) {
            compareLandings(program, analysis);
        }
        if (subject != Subject.THROWS) {
            Execution run = Execution.of(program, List.of(), "");
            compareBranches(run, analysis);
            executed = run.blocks;
        }
        compareFunctions(new FunctionOracle(named, named).score(analysis), executed);
        return true;
    }

    private String source() {
        return switch (subject) {
            case THROWS -> ThrowPrograms.program(seed);
            case SWITCHES -> SwitchPrograms.program(seed);
            case JSON, STB -> Binaries.resource("evaluation/programs/" + subject.file);
        };
    }

    private String includes(Archive archive) throws IOException {
        return switch (subject) {
            case THROWS, SWITCHES -> "";
            case JSON -> "-I" + archive.unpacked("nlohmann-json3-dev").resolve("usr/include");
            case STB -> "-I" + archive.unpacked("libstb-dev").resolve("usr/include");
        };
    }

    /** An old copy that BOLT has left in use has no symbol, and is a function all the same. */
    private void compareFunctions(FunctionOracle.Score score, Set<Long> executed) {
        Predicate<String> isUsedCopy = entry -> recipe.feedback() == Recipe.Feedback.BOLT
                && executed.contains(Long.decode(entry.substring(0, entry.indexOf(' '))));
        count(Figure.FUNCTIONS, score.functions());
        note(
                Figure.FUNCTIONS_FALSE,
                score.invented().stream().filter(isUsedCopy.negate()).toList());
        note(Figure.FUNCTIONS_MISSED, score.missed());
    }

    private void compareLandings(Path program, Analysis analysis) throws IOException {
        if (recipe.isStatic()) {
            comparePads(Execution.blocksOf(program), analysis);
            return;
        }
        Map<UnwindTrace.Origin, UnwindTrace.Fate> observed = recipe.target()
                .map(target -> UnwindTrace.observed(program, target))
                .orElseGet(() -> UnwindTrace.observed(program));
        count(Figure.LANDINGS, UnwindTrace.onlyIn(observed, Map.of()).size());
        note(Figure.LANDINGS_MISSED, UnwindTrace.missed(observed, analysis));
        // Only a generated program takes every path.
        if (subject == Subject.THROWS) {
            note(
                    Figure.LANDINGS_EXTRA,
                    UnwindTrace.onlyIn(UnwindTrace.predicted(analysis, observed.keySet()), observed));
        }
    }

    /** No tracer can be loaded into a static program, but a pad that runs, and that no jump leads to, was landed in. */
    private void comparePads(Set<Long> executed, Analysis analysis) {
        Set<Long> entered = new TreeSet<>();
        Set<Long> jumpedTo = new TreeSet<>();
        for (Block block : Transfers.blocks(analysis)) {
            for (Edge edge : block.edges()) {
                edge.target().ifPresent((edge.kind() == Edge.Kind.UNWIND ? entered : jumpedTo)::add);
            }
        }
        entered.retainAll(executed);
        entered.removeAll(jumpedTo);
        Set<Long> claimed = analysis.functions().stream()
                .flatMap(function -> function.tryRanges().stream())
                .filter(range -> range.clauses().stream()
                        .anyMatch(clause -> !range.typesReaching(clause).isEmpty()))
                .map(TryRange::pad)
                .collect(Collectors.toSet());
        count(Figure.LANDINGS, entered.size());
        note(
                Figure.LANDINGS_MISSED,
                without(entered, claimed).stream().map("pad %#x"::formatted).toList());
    }

    private void compareBranches(Execution run, Analysis analysis) {
        List<List<String>> errors = BranchAccuracy.errors(Transfers.blocks(analysis), run);
        count(Figure.BLOCKS, run.blocks.size());
        count(Figure.BRANCHES, run.branches.size());
        note(Figure.BLOCKS_MISSED, errors.get(0));
        note(Figure.BRANCHES_FLAGGED, errors.get(1));
        note(Figure.BRANCHES_MISSED, errors.get(2));
    }

    private static <T> List<T> without(Set<T> all, Set<T> others) {
        return all.stream().filter(each -> !others.contains(each)).toList();
    }

    private void count(Figure figure, int amount) {
        figures.merge(figure, amount, Integer::sum);
    }

    private void note(Figure figure, List<String> found) {
        count(figure, found.size());
        found.forEach(fault -> faults.add(figure.name().toLowerCase(Locale.ROOT).replace('_', ' ') + ": " + fault));
    }
}
