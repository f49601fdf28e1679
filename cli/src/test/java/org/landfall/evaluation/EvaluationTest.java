package org.landfall.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.evaluation.Execution.Branch;
import org.landfall.testing.Binaries;
import org.landfall.testing.FunctionOracle;
import org.landfall.testing.Stripping;

/** The evaluation's oracles, on a program whose switches and indirect calls are known from its source. */
@Tag("system")
class EvaluationTest {
    private final Path binary = Binaries.fixture("functions/shapes.c", "gcc -O2 -Wl,--emit-relocs");
    private final Map<String, Long> symbols = Binaries.symbols(binary);

    @Test
    void readsJumpTablesFromRelocations() {
        assertThat(TableOracle.tables(binary)).map(table -> table.size()).containsExactlyInAnyOrder(6, 8);
        assertThat(TableAccuracy.score(binary).figures()).isEqualTo(List.of(2, 2, 2));
    }

    @Test
    void scoresTheBranchesOfARun() throws IOException {
        Execution run = Execution.of(binary, List.of(), "");
        assertThat(run.branches)
                .map(Branch::target)
                .contains(symbols.get("add"), symbols.get("twice"), symbols.get("cold_case.cold"))
                .doesNotContain(symbols.get("thrice"));
        assertThat(BranchAccuracy.score(binary, run).errors()).isEmpty();

        run.branches.add(new Branch(symbols.get("main"), symbols.get("add")));
        assertThat(BranchAccuracy.score(binary, run).errors()).isNotEmpty().allMatch(error -> error.contains("missed"));
    }

    @Test
    void scoresEachTierByTheCallsOfARun() throws IOException {
        Execution run = Execution.of(binary, List.of(), "");
        assertThat(TierAccuracy.score(binary, run).errors()).isEmpty();

        Branch call = run.branches.stream()
                .filter(branch -> branch.target() == symbols.get("twice"))
                .findFirst()
                .orElseThrow();
        run.branches.add(new Branch(call.site(), symbols.get("add") + 1));
        assertThat(TierAccuracy.score(binary, run).errors())
                .hasSize(2)
                .anyMatch(error -> error.startsWith("likely"))
                .anyMatch(error -> error.startsWith("bounded"));
    }

    @Test
    void countsErrorsAgainstTheSymbolsOfAnotherBuild() {
        Path other = Binaries.fixture("functions/shapes.c", "gcc -O1");
        FunctionOracle.Score score =
                new FunctionOracle(binary, other).score(Binaries.analyse(Stripping.SYMBOLS.apply(binary)));
        assertThat(score.invented()).isNotEmpty();
        assertThat(score.missed()).isNotEmpty();
    }

    @Test
    void theCampaignComparesAProgramOfEachGeneratorWithItsRun() throws IOException {
        ByteArrayOutputStream report = new ByteArrayOutputStream();
        Campaign campaign = new Campaign(new PrintStream(report, true, StandardCharsets.UTF_8));

        // A static program under mold, and a switch at a fixed address whose table's base lies in another.
        campaign.run(3);
        campaign.run(10);
        // A switch whose base lies in another table, and whose cold part mold has moved away.
        campaign.run(1473);
        campaign.printTotals();

        assertThat(report.toString(StandardCharsets.UTF_8))
                .doesNotContain("faults")
                .containsPattern("generated, exceptions \\| 1 \\| [1-9]")
                .containsPattern("generated, switches \\| 2 \\|  \\|  \\|  \\| [1-9]");
    }
}
