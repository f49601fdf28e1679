package org.landfall.calls;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.testing.Binaries;

class UntypedTargetsTest {
    @ParameterizedTest
    @ValueSource(strings = {"gcc -O2", "gcc -O2 -no-pie -fno-pie", "clang-16 -O2"})
    void registerUseAndConfinedTablesNarrowTheTargets(String compiler) {
        Analysis analysis = Binaries.analyse(Binaries.fixture("calls/registers.c", compiler));

        assertThat(Sites.targets(analysis, "site_one_argument"))
                .contains("one", "variadic", "scratch")
                .doesNotContain("six", "nothing");
        assertThat(Sites.targets(analysis, "site_after_known_callee")).contains("six");
        assertThat(Sites.targets(analysis, "site_table")).containsExactly("confined_a", "confined_b");
        assertThat(Sites.targets(analysis, "site_passes_through"))
                .contains("six", "leaked_a", "leaked_b")
                .doesNotContain("confined_a", "confined_b");
    }
}
