package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Edge;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.Summary;
import org.landfall.testing.Binaries;
import org.landfall.testing.UnwindTrace;

/** The analysis without exceptions. */
class BaselineTest {
    private static Stream<Block> blocks(Analysis analysis) {
        return analysis.functions().stream().flatMap(function -> function.blocks().stream());
    }

    @Test
    void padsAndFlowsAreLeftOut() throws IOException {
        Path binary = Build.GNU.of("exact.cc");
        Analysis baseline =
                Landfall.analyse(binary, Options.defaults().withoutDebugInfo().withoutExceptions());
        List<Long> enteredPads = UnwindTrace.observed(binary, List.of(binary.toString(), "Helper")).values().stream()
                .flatMap(effect -> effect.landings().stream())
                .map(UnwindTrace.Landing::pad)
                .toList();

        assertThat(blocks(Binaries.analyse(binary)).map(Block::start)).containsAll(enteredPads);
        assertThat(blocks(baseline).map(Block::start)).doesNotContainAnyElementsOf(enteredPads);
        assertThat(blocks(baseline).flatMap(block -> block.edges().stream()))
                .noneMatch(edge -> edge.kind() == Edge.Kind.UNWIND);
        assertThat(blocks(baseline).flatMap(block -> block.call().stream()))
                .isNotEmpty()
                .allMatch(call -> call.flows().isEmpty());
        assertThat(baseline.functions())
                .allMatch(function -> function.tryRanges().isEmpty());
        assertThat(baseline.summary().get(Summary.Count.PADS)).isZero();
        assertThat(baseline.summary().get(Summary.Count.THROWN_TYPES)).isZero();
    }

    @Test
    void ordinaryEdgesStay() throws IOException {
        Path binary = Build.GNU.of("exact.cc");
        Analysis baseline =
                Landfall.analyse(binary, Options.defaults().withoutDebugInfo().withoutExceptions());
        Map<Long, List<String>> full = edges(Binaries.analyse(binary));
        assertThat(full).containsAllEntriesOf(edges(baseline));
        assertThat(baseline.functions()).allMatch(function -> edges(baseline).containsKey(function.entry()));
    }

    private static Map<Long, List<String>> edges(Analysis analysis) {
        Map<Long, List<String>> edges = new HashMap<>();
        blocks(analysis)
                .forEach(block -> edges.put(
                        block.start(),
                        block.edges().stream()
                                .filter(edge -> edge.kind() != Edge.Kind.UNWIND)
                                .map(edge -> edge.kind() + " " + edge.target() + edge.importName())
                                .toList()));
        return edges;
    }
}
