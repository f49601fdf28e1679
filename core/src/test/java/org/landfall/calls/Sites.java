package org.landfall.calls;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.TargetSet;

/** Reads the indirect calls of a fixture's functions. */
final class Sites {
    private Sites() {}

    static List<Block> in(Analysis analysis, String caller) {
        return analysis.functionsNamed(caller).get(0).blocks().stream()
                .filter(block -> block.indirect().isPresent())
                .toList();
    }

    static List<String> methods(Analysis analysis, String caller) {
        return in(analysis, caller).stream()
                .map(block -> block.indirect().orElseThrow().method())
                .distinct()
                .toList();
    }

    /** The short names of all that the indirect calls of {@code caller} can reach in the file. */
    static Set<String> targets(Analysis analysis, String caller) {
        Set<String> names = new TreeSet<>();
        for (Block block : in(analysis, caller)) {
            long[] addresses = block.indirect()
                    .flatMap(IndirectTransfer::targetSet)
                    .map(TargetSet::addresses)
                    .orElseGet(() -> block.edges().stream()
                            .filter(edge -> edge.kind() == Edge.Kind.CALL || edge.kind() == Edge.Kind.TAILCALL)
                            .flatMapToLong(edge -> edge.target().stream())
                            .toArray());
            for (long address : addresses) {
                analysis.functionAt(address).map(Function::shortName).ifPresent(names::add);
            }
        }
        return names;
    }
}
