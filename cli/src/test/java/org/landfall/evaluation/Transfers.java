package org.landfall.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.IndirectTransfer;
import org.landfall.TargetSet;

/** Reads what an analysis says about indirect jumps and calls. */
final class Transfers {
    private Transfers() {}

    static List<Block> blocks(Analysis analysis) {
        return analysis.functions().stream()
                .flatMap(function -> function.blocks().stream())
                .toList();
    }

    static boolean has(Block block, IndirectTransfer.Status status) {
        return block.indirect().filter(how -> how.status() == status).isPresent();
    }

    static Set<Long> likelyTargets(Block block) {
        return block.indirect()
                .flatMap(IndirectTransfer::likelySet)
                .map(set -> Arrays.stream(set.addresses()).boxed().collect(Collectors.toSet()))
                .orElseGet(() -> targets(block));
    }

    static Set<Long> certainTargets(Block block) {
        return has(block, IndirectTransfer.Status.EXACT) ? targets(block) : Set.of();
    }

    static Set<Long> targets(Block block) {
        LongStream edges = block.edges().stream()
                .filter(edge -> edge.kind() != Edge.Kind.FALLTHROUGH && edge.kind() != Edge.Kind.UNWIND)
                .flatMapToLong(edge -> edge.target().stream());
        long[] shared = block.indirect()
                .flatMap(IndirectTransfer::targetSet)
                .map(TargetSet::addresses)
                .orElse(new long[0]);
        return LongStream.concat(edges, Arrays.stream(shared)).boxed().collect(Collectors.toSet());
    }
}
