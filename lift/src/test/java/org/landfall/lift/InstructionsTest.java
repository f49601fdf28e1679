package org.landfall.lift;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** The processor judges the meaning of each instruction, on seeded random states. */
@Tag("system")
class InstructionsTest {
    private static final Pattern ALTERNATIVES = Pattern.compile("\\{([^}]*)}");

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void modelledInstructionsMatchTheProcessor(int level) throws IOException {
        List<String> cases = cases("modelled");
        Rebuilt rebuilt = Rebuilt.of(program(cases), level);

        assertThat(rebuilt.assertSame().out()).hasLineCount(cases.size());
        assertThat(rebuilt.lifting().inlineAssembly()).isEmpty();
        assertThat(rebuilt.lifting().refusals()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2})
    void inlineAssemblyMatchesTheProcessor(int level) throws IOException {
        List<String> cases = cases("assembly");
        Rebuilt rebuilt = Rebuilt.of(program(cases), level);

        assertThat(rebuilt.assertSame().out()).hasLineCount(cases.size());
        assertThat(rebuilt.lifting().inlineAssembly().values()).contains("rcl", "fld", "pshufb", "syscall");
    }

    @Test
    void wideVectorsMatchTheProcessor() throws IOException {
        List<String> cases = cases("avx2");
        Rebuilt rebuilt = Rebuilt.of(program(cases), 1);
        boolean hasAvx2 = Files.readString(Path.of("/proc/cpuinfo")).contains(" avx2");
        List<String> processor = hasAvx2 ? List.of() : List.of("qemu-x86_64", "-cpu", "max");

        assertThat(Tools.run(Map.of(), processor, rebuilt.executable()).out())
                .hasLineCount(cases.size())
                .isEqualTo(Tools.output(processor, rebuilt.original()));
    }

    private static List<String> cases(String section) {
        List<String> pending = new ArrayList<>(Binaries.resource("fixtures/lift/instructions.txt")
                .lines()
                .dropWhile(line -> !line.equals("[" + section + "]"))
                .skip(1)
                .takeWhile(line -> !line.isEmpty())
                .toList());
        List<String> cases = new ArrayList<>();
        for (int index = 0; index < pending.size(); index++) {
            String line = pending.get(index);
            Matcher braces = ALTERNATIVES.matcher(line);
            if (!braces.find()) {
                cases.add(line.replace("\\,", ","));
                continue;
            }
            for (String choice : braces.group(1).split("(?<!\\\\),", -1)) {
                pending.add(line.substring(0, braces.start()) + choice + line.substring(braces.end()));
            }
        }
        return cases;
    }

    private static Path program(List<String> cases) {
        StringBuilder source = new StringBuilder(Binaries.resource("fixtures/lift/machine.c"));
        StringBuilder table = new StringBuilder("const struct test tests[] = {\n");
        for (int index = 0; index < cases.size(); index++) {
            String[] parts = (cases.get(index) + "|").split("\\|", -1);
            source.append("""
                    void case%1$d(void);
                    __asm__(".intel_syntax noprefix; case%1$d: .cfi_startproc; call load; %2$s; jmp save;"
                            ".cfi_endproc; .att_syntax");
                    """.formatted(index, parts[0]));
            table.append("{case%d, \"%s\", \"%s\"},\n".formatted(index, parts[0], parts[1]));
        }
        return Binaries.build("machine.c", source + table.toString() + "{0}};\n", "gcc -O1 -fno-pie -no-pie");
    }
}
