package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.landfall.Block;
import org.landfall.IndirectTransfer.Status;
import org.landfall.evaluation.Execution.Branch;
import org.landfall.testing.Binaries;
import org.landfall.testing.Stripping;
import org.landfall.testing.Tools.Result;

/** Whether the graph holds all that a run executes. The fields are those of a {@link Run}. */
record BranchAccuracy(Archive archive) implements Measure {
    @Override
    public List<String> columns() {
        return List.of(
                "Blocks run",
                "Branches taken",
                "Blocks missed",
                "Flagged",
                "Missed",
                "Blocks missed, no frames",
                "Flagged, no frames",
                "Missed, no frames");
    }

    @Override
    public Result of(List<String> fields) throws IOException {
        Run run = Run.of(archive, fields);
        return score(run.binary(), run.execution());
    }

    static Result score(Path binary, Execution run) {
        List<Integer> figures = new ArrayList<>(List.of(run.blocks.size(), run.branches.size()));
        List<String> errors = new ArrayList<>();
        for (Stripping level : List.of(Stripping.SYMBOLS, Stripping.CALL_FRAMES)) {
            List<Block> blocks = Transfers.blocks(Binaries.analyse(level.apply(binary)));
            for (List<String> kind : errors(blocks, run)) {
                figures.add(kind.size());
                kind.stream().sorted().forEach(error -> errors.add(level + " " + error));
            }
        }
        return new Result(figures, errors);
    }

    /** Blocks that are missing, branches that an unresolved site lacks, and branches that any other site lacks. */
    static List<List<String>> errors(List<Block> blocks, Execution run) {
        Map<Long, List<Block>> sites = blocks.stream().collect(Collectors.groupingBy(Block::last));
        List<String> flagged = new ArrayList<>();
        List<String> missed = new ArrayList<>();
        for (Branch branch : run.branches) {
            List<Block> site = sites.getOrDefault(branch.site(), List.of());
            if (site.stream().noneMatch(block -> Transfers.targets(block).contains(branch.target()))) {
                boolean admitted = site.stream().anyMatch(block -> Transfers.has(block, Status.UNRESOLVED));
                String edge = "%#x to %#x".formatted(branch.site(), branch.target());
                (admitted ? flagged : missed).add((admitted ? "flagged " : "missed ") + edge);
            }
        }
        return List.of(absent(blocks, run), flagged, missed);
    }

    private static List<String> absent(List<Block> blocks, Execution run) {
        BitSet code = new BitSet();
        blocks.forEach(block -> code.set(Math.toIntExact(block.start()), Math.toIntExact(block.end())));
        return run.blocks.stream()
                .filter(address -> !code.get(Math.toIntExact(address)))
                .map(address -> "no block at 0x" + Long.toHexString(address))
                .toList();
    }
}
