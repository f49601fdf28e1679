package org.landfall.testing;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.TargetSet;

/** Short ways to ask a result about its indirect transfers. */
public final class Graphs {
    private static final Set<Edge.Kind> TRANSFERS = Set.of(Edge.Kind.JUMP, Edge.Kind.CALL, Edge.Kind.TAILCALL);

    private Graphs() {}

    public static List<Block> indirectBlocks(Function function) {
        return function.blocks().stream()
                .filter(block -> block.indirect().isPresent())
                .toList();
    }

    public static IndirectTransfer.Status status(Block block) {
        return block.indirect().orElseThrow().status();
    }

    /** Every address in the file that the block's last instruction can jump to or call. */
    public static Set<Long> targets(Block block) {
        TargetSet set = block.indirect().flatMap(IndirectTransfer::targetSet).orElse(null);
        if (set != null) {
            return Arrays.stream(set.addresses()).boxed().collect(Collectors.toSet());
        }
        return block.edges().stream()
                .filter(edge -> TRANSFERS.contains(edge.kind()))
                .flatMap(edge -> edge.target().stream().boxed())
                .collect(Collectors.toSet());
    }
}
