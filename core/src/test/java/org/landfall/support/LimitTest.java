package org.landfall.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.LimitReached;
import org.landfall.Options;
import org.landfall.testing.Binaries;

class LimitTest {
    @Test
    void theManualListsEveryLimitWithItsValue() throws IOException {
        String page = Files.readString(Path.of("../docs/limits.md"));

        for (Limit limit : Limit.values()) {
            assertThat(page).contains(String.format(Locale.ROOT, "| `%s` | %,d |", limit.inWords(), limit.value));
        }
    }

    /** Past the limit the throw loses its types, and says so. */
    @ParameterizedTest
    @CsvSource({"256, 256, 0", "257, 1, 1"})
    void aThrowWithTooManyTypesIsCounted(int types, int flows, int hits) {
        String source = """
                #include <cxxabi.h>
                #include <typeinfo>
                template <int> struct Fault {};
                static const std::type_info* const types[] = {%s};
                int main(int count, char**) {
                  if ((unsigned) count < %d) __cxxabiv1::__cxa_throw(nullptr, (std::type_info*) types[count], nullptr);
                }
                """.formatted(
                        IntStream.range(0, types)
                                .mapToObj(index -> "&typeid(Fault<" + index + ">)")
                                .collect(Collectors.joining(",")),
                        types);

        Analysis analysis = Binaries.analyse(Binaries.build("many.cc", source, "g++ -O2"));

        assertThat(analysis.throwSites().get(0).flows())
                .hasSize(flows)
                .allMatch(flow -> flow.type().isUnknown() == (hits > 0));
        assertThat(analysis.limitsReached())
                .filteredOn(limit -> limit.name().equals("argument-values"))
                .isEqualTo(Collections.nCopies(hits, new LimitReached("argument-values", 256, 1)));
    }

    @Test
    void countsDoNotDependOnThreads() throws IOException {
        Path program = Binaries.build("static.cc", "int main() { throw 1; }", "g++ -O2 -static -s");

        List<LimitReached> alone =
                Landfall.analyse(program, Options.defaults().withThreads(1)).limitsReached();

        assertThat(alone)
                .isNotEmpty()
                .isEqualTo(Landfall.analyse(program, Options.defaults().withThreads(8))
                        .limitsReached());
    }
}
