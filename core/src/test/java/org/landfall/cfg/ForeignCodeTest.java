package org.landfall.cfg;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.landfall.Analysis;
import org.landfall.Function;
import org.landfall.testing.Binaries;

class ForeignCodeTest {
    private static final int CONTINUATIONS = 600;

    /** As Haskell's code does it: data before each entry, a stack in rbp, and jumps in place of calls. */
    private static String continuations() {
        StringBuilder text = new StringBuilder(".text\n.globl main\nmain: .cfi_startproc\nret\n.cfi_endproc\n");
        for (int index = 0; index < CONTINUATIONS; index++) {
            text.append(".balign 8\n.quad 0x9090909090909090\nstep%d: movq $step%d, -8(%%rbp)\njmp *(%%rbx)\n"
                    .formatted(index, (index + 1) % CONTINUATIONS));
        }
        return text + ".section .note.GNU-stack,\"\",@progbits\n";
    }

    @Test
    void eachContinuationIsAnEntryAndTheUserIsTold() {
        Path program = Binaries.build("continuations.s", continuations(), "gcc -no-pie");
        List<Long> steps = Binaries.symbols(program).entrySet().stream()
                .filter(symbol -> symbol.getKey().startsWith("step"))
                .map(Map.Entry::getValue)
                .toList();
        Analysis analysis = Binaries.analyse(Binaries.stripped(program));
        assertThat(steps).hasSize(CONTINUATIONS);
        assertThat(analysis.functions()).extracting(Function::entry).containsAll(steps);
        assertThat(analysis.warnings()).singleElement().asString().contains("does not keep the calling convention");
    }
}
