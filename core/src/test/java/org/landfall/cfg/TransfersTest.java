package org.landfall.cfg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.IndirectTransfer.Status.BOUNDED;
import static org.landfall.IndirectTransfer.Status.EXACT;
import static org.landfall.IndirectTransfer.Status.UNRESOLVED;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Function;
import org.landfall.IndirectTransfer.Status;
import org.landfall.testing.Binaries;
import org.landfall.testing.Graphs;

@ParameterizedClass
@ValueSource(
        strings = {
            "gcc -O0", "gcc -O1", "gcc -O2 -no-pie -fno-pie", "gcc -O3", "gcc -Os -fno-plt",
            "clang-16 -O0", "clang-16 -O1", "clang-16 -O2", "clang-16 -O3", "clang-16 -Os"
        })
@Execution(ExecutionMode.SAME_THREAD) // The tests share static state.
class TransfersTest {
    private static Map<String, Long> symbols;
    private static Analysis analysis;

    @Parameter
    String compiler;

    @BeforeParameterizedClassInvocation
    static void build(String compiler) {
        Path program = Binaries.fixture("shapes/transfers.c", compiler + " -w");
        symbols = Binaries.symbols(program);
        analysis = Binaries.analyse(Binaries.stripped(program));
    }

    @Test
    void loopsOverConstantArraysCallTheirEntries() {
        assertThat(targets("loop_by_index", EXACT)).isEqualTo(addresses("first", "second", "third"));
        assertThat(targets("loop_to_null", EXACT)).isEqualTo(addresses("second", "third"));
    }

    @Test
    void pointersThatCanChangeAreBounded() {
        assertThat(targets("through_variable", BOUNDED)).containsAll(addresses("other"));
        assertThat(targets("after_realignment", BOUNDED)).containsAll(addresses("other"));
        assertThat(targets("through_escaped_slot", BOUNDED)).containsAll(addresses("other"));
        assertThat(targets("through_variable", BOUNDED)).doesNotContainAnyElementsOf(addresses("replace"));
    }

    @Test
    void anAddressFromArithmeticIsUnresolved() {
        assertThat(targets("computed", UNRESOLVED)).containsAll(addresses("first"));
    }

    @Test
    void theLabelsOfAComputedGotoAreBlocksAndNotFunctions() {
        Set<Long> labels = targets("threaded", EXACT);
        assertThat(labels)
                .hasSize(3)
                .allSatisfy(label -> assertThat(analysis.functionAt(label)).isEmpty());
        assertThat(function("threaded").blocks()).extracting(Block::start).containsAll(labels);
    }

    @Test
    void anIfuncLeadsToWhatItsResolverReturns() {
        assertThat(analysis.functions().stream().flatMap(function -> Graphs.indirectBlocks(function).stream()))
                .filteredOn(block -> block.indirect().orElseThrow().method().equals("ifunc"))
                .isNotEmpty()
                .allSatisfy(block -> assertThat(Graphs.targets(block)).isEqualTo(addresses("first", "third")));
    }

    @Test
    void longjmpLeadsToTheReturnOfSetjmp() {
        List<Long> returns = function("sets_jump").blocks().stream()
                .filter(block -> block.edges().stream()
                        .anyMatch(edge -> edge.importName().orElse("").endsWith("setjmp")))
                .map(Block::end)
                .toList();
        assertThat(targets("jumps_back", BOUNDED)).hasSize(1).containsAll(returns);
    }

    @Test
    void functionsReturnOrNotAsTheirNamesSay() {
        assertThat(symbols.keySet().stream().filter(name -> name.matches("(never|returns)_\\w+")))
                .hasSize(7)
                .allSatisfy(
                        name -> assertThat(function(name).returns()).as(name).isEqualTo(name.startsWith("returns")));
    }

    private static Function function(String name) {
        return analysis.functionAt(symbols.get(name)).orElseThrow();
    }

    private static Set<Long> addresses(String... names) {
        return Stream.of(names).map(symbols::get).collect(Collectors.toSet());
    }

    /** The targets of all the function's indirect transfers, which must have this status. */
    private static Set<Long> targets(String name, Status status) {
        List<Block> blocks = Graphs.indirectBlocks(function(name));
        assertThat(blocks).as(name).isNotEmpty().extracting(Graphs::status).containsOnly(status);
        return blocks.stream().flatMap(block -> Graphs.targets(block).stream()).collect(Collectors.toSet());
    }
}
