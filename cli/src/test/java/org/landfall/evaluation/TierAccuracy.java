package org.landfall.evaluation;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.evaluation.Execution.Branch;
import org.landfall.testing.Binaries;
import org.landfall.testing.Stripping;
import org.landfall.testing.Tools.Result;

/**
 * The mean size and the recall of each tier, at the indirect calls that a run executes. Jump tables do not count. The
 * fields are those of a {@link Run}.
 */
record TierAccuracy(Archive archive) implements Measure {
    private enum Tier {
        CERTAIN(Transfers::certainTargets),
        LIKELY(Transfers::likelyTargets),
        BOUNDED(Transfers::targets);

        @SuppressWarnings("ImmutableEnumChecker") // A method reference has no state.
        final Function<Block, Set<Long>> targets;

        Tier(Function<Block, Set<Long>> targets) {
            this.targets = targets;
        }
    }

    @Override
    public List<String> columns() {
        return List.of(
                "Sites",
                "Edges",
                "Certain, size",
                "Recall",
                "Likely, size",
                "Recall",
                "Bounded, size",
                "Recall",
                "Untraced, size");
    }

    @Override
    public boolean hasTotals() {
        return false;
    }

    @Override
    public Result of(List<String> fields) throws IOException {
        Run run = Run.of(archive, fields);
        return score(run.binary(), run.execution());
    }

    static Result score(Path binary, Execution run) throws IOException {
        Path stripped = Stripping.SYMBOLS.apply(binary);
        Map<Long, Block> sites = sites(Binaries.analyse(stripped), run);
        List<Branch> edges = run.branches.stream()
                .filter(branch -> sites.containsKey(branch.site()))
                .toList();
        List<Number> figures = new ArrayList<>(List.of(sites.size(), edges.size()));
        List<String> errors = new ArrayList<>();
        for (Tier tier : Tier.values()) {
            List<Branch> missed = edges.stream()
                    .filter(edge -> !tier.targets.apply(sites.get(edge.site())).contains(edge.target()))
                    .toList();
            figures.add(meanSize(sites, tier));
            figures.add(quotient(100L * (edges.size() - missed.size()), edges.size()));
            if (tier != Tier.CERTAIN) {
                missed.stream().map(edge -> lacks(tier, edge)).sorted().forEach(errors::add);
            }
        }
        Analysis untraced =
                Landfall.analyse(stripped, Options.defaults().withoutDebugInfo().withoutTracing());
        figures.add(meanSize(sites(untraced, run), Tier.BOUNDED));
        return new Result(figures, errors);
    }

    private static Map<Long, Block> sites(Analysis analysis, Execution run) {
        Set<Long> executed = run.branches.stream().map(Branch::site).collect(Collectors.toSet());
        return Transfers.blocks(analysis).stream()
                .filter(block -> executed.contains(block.last()))
                .filter(block -> block.indirect()
                        .filter(how -> !how.method().equals("jump-table"))
                        .isPresent())
                .collect(Collectors.toMap(Block::last, block -> block, (first, second) -> first));
    }

    private static BigDecimal meanSize(Map<Long, Block> sites, Tier tier) {
        return quotient(
                sites.values().stream().map(tier.targets).mapToLong(Set::size).sum(), sites.size());
    }

    private static BigDecimal quotient(long sum, int count) {
        return BigDecimal.valueOf(sum).divide(BigDecimal.valueOf(Math.max(1, count)), 1, RoundingMode.HALF_UP);
    }

    private static String lacks(Tier tier, Branch edge) {
        return "%s lacks %#x to %#x".formatted(tier.name().toLowerCase(Locale.ROOT), edge.site(), edge.target());
    }
}
