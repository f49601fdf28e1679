package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;
import org.landfall.testing.UnwindTrace.Fate;
import org.landfall.testing.UnwindTrace.Origin;

class PaperExamplesTest {
    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "g++ -O2 -no-pie -fno-pie", "clang++-16 -O2"})
    void bothIndirectTargetsReachTheCatchAndTheRethrow(String compiler) {
        Path built = Binaries.fixture("papers/indirect_throwers.cc", compiler);
        Path program = Binaries.stripped(built);
        Map<String, Long> symbols = Binaries.symbols(built);
        Analysis analysis = Binaries.analyse(program);

        Function main = analysis.functionsNamed("main").get(0);
        assertThat(main.entry()).isEqualTo(symbols.get("main"));
        assertThat(main.blocks().stream().filter(block -> block.indirect().isPresent()))
                .singleElement()
                .satisfies(call -> assertThat(callees(call))
                        .containsExactlyInAnyOrder(symbols.get("reject"), symbols.get("overflow")));

        for (String choice : List.of("0", "1")) {
            Map<Origin, Fate> observed = UnwindTrace.observed(program, List.of(program.toString(), choice, "fatal"));
            assertThat(observed.values()).extracting(Fate::uncaught).containsExactlyInAnyOrder(false, true);
            assertThat(UnwindTrace.predicted(analysis, observed.keySet())).containsAllEntriesOf(observed);
        }
        assertThat(analysis.throwSites())
                .extracting(ThrowSite::kind)
                .containsExactlyInAnyOrder(ThrowSite.Kind.THROW, ThrowSite.Kind.THROW, ThrowSite.Kind.RETHROW);
    }

    private static Stream<Long> callees(Block block) {
        return block.edges().stream()
                .filter(edge -> edge.kind() == Edge.Kind.CALL)
                .map(edge -> edge.target().orElseThrow());
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "clang++-16 -O2"})
    void eachOfThreeHandlersGetsItsException(String compiler) {
        Path program = Binaries.fixture("papers/three_handlers.cc", compiler + " -s");
        Analysis analysis = Binaries.analyse(program);
        assertHandled(analysis, "9", 1, "St12out_of_range", "std::out_of_range");
        assertHandled(analysis, "1", 2, "St9bad_alloc", "std::bad_alloc");
        assertHandled(analysis, "0", 3, "St13runtime_error");
    }

    private static void assertHandled(Analysis analysis, String argument, int status, String type, String... handler) {
        List<String> command = List.of(analysis.file().toString(), argument);
        assertThat(Tools.run(Map.of(), command).status()).isEqualTo(status);
        Map<Origin, Fate> observed = UnwindTrace.observed(analysis.file(), command);
        assertThat(observed.keySet()).extracting(Origin::type).containsExactly(type);
        assertThat(UnwindTrace.predicted(analysis, observed.keySet())).containsAllEntriesOf(observed);

        Stream<Clause> reached = analysis.functionsNamed("main").get(0).tryRanges().stream()
                .flatMap(range -> range.clauses().stream()
                        .filter(clause -> clause.kind() != Clause.Kind.CLEANUP)
                        .filter(clause -> range.typesReaching(clause).contains(new ExceptionType(type))));
        assertThat(reached)
                .isNotEmpty()
                .allSatisfy(clause -> assertThat(clause.types())
                        .extracting(ExceptionType::name)
                        .containsExactly(handler));
    }
}
